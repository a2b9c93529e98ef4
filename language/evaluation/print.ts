// Typed expressions and statements as Modelica text.
import type { BuiltinCall, Expr, NumberLiteral } from '../typed/expression';
import type { TypedFunction } from '../typed/function';
import type { Branch, Statement } from '../typed/statement';
import { elementOf, sizesOf, type RecordType } from '../typed/types';
import type { Variable } from '../typed/variable';
import { describeType } from './compatibility';
import { variabilityOf } from './variability';

/** How tightly each form binds (specification 3.2). */
enum Level {
  Conditional,
  Range,
  Or,
  And,
  Not,
  Relation,
  Sum,
  Product,
  Power,
  Primary,
}

const OPERATOR_LEVELS = {
  or: Level.Or,
  and: Level.And,
  '+': Level.Sum,
  '-': Level.Sum,
  '*': Level.Product,
  '/': Level.Product,
  '^': Level.Power,
};

const WRITTEN_NAMES: Partial<Record<BuiltinCall['name'], string>> = {
  minElement: 'min',
  maxElement: 'max',
  isRoot: 'Connections.isRoot',
  rooted: 'Connections.rooted',
  inferredClock: 'Clock',
  rationalClock: 'Clock',
  realClock: 'Clock',
  eventClock: 'Clock',
  solverClock: 'Clock',
  clockedSample: 'sample',
};

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '"': '\\"', '\\': '\\\\' };

export const quoteString = (text: string): string =>
  `"${text.replace(/["\\\n\r\t]/g, (character) => ESCAPES[character])}"`;

function printNumber({ value, type }: NumberLiteral, style: Style): string {
  if (type.kind === 'Boolean') return value ? 'true' : 'false';
  if (type.kind === 'enumeration') return `${style.ofClass(type.name)}.${type.literals[value - 1]}`;
  return type.kind === 'Real' && Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
}

/** How to write names. */
export interface Style {
  ofVariable(variable: Variable): string;
  ofClass(name: string): string;
  ofFunction(callee: TypedFunction): string;
  /** For the argument of `activeState`. */
  ofState?(position: number): string;
  /** Whether a relation that varies continuously and triggers no event is wrapped in `noEvent`. */
  readonly showsNoEvent?: boolean;
}

const PLAIN: Style = {
  ofVariable: (variable) => variable.name,
  ofClass: (name) => name,
  ofFunction: (callee) => callee.name,
};

function suppressesEvents(expr: Expr): boolean {
  const mayTrigger = expr.kind === 'relation' || expr.kind === 'builtin';
  return mayTrigger && expr.triggersEvents === false && variabilityOf(expr) === 'continuous';
}

class Printer {
  constructor(private readonly style: Style) {}

  print(expr: Expr, least = Level.Conditional): string {
    const [text, level] = this.form(expr);
    if (this.style.showsNoEvent && suppressesEvents(expr)) return `noEvent(${text})`;
    return level < least ? `(${text})` : text;
  }

  private list(items: readonly Expr[]): string {
    return items.map((item) => this.print(item)).join(', ');
  }

  private form(expr: Expr): [string, Level] {
    switch (expr.kind) {
      case 'number':
        return [printNumber(expr, this.style), expr.value < 0 ? Level.Sum : Level.Primary];
      case 'unary':
        if (expr.operator === 'not') return [`not ${this.print(expr.operand, Level.Relation)}`, Level.Not];
        return [`-${this.print(expr.operand, Level.Product)}`, Level.Sum];
      case 'binary': {
        const level = OPERATOR_LEVELS[expr.operator];
        const operator = expr.type.kind === 'array' && level >= Level.Sum ? `.${expr.operator}` : expr.operator;
        return [
          `${this.print(expr.left, level === Level.Power ? level + 1 : level)} ${operator} ${this.print(expr.right, level + 1)}`,
          level,
        ];
      }
      case 'relation':
        return [
          `${this.print(expr.left, Level.Sum)} ${expr.operator} ${this.print(expr.right, Level.Sum)}`,
          Level.Relation,
        ];
      case 'if': {
        const otherwise = this.print(expr.otherwise);
        const tail = expr.otherwise.kind === 'if' ? `else${otherwise}` : `else ${otherwise}`;
        return [`if ${this.print(expr.condition)} then ${this.print(expr.then)} ${tail}`, Level.Conditional];
      }
      case 'range':
        return [
          [expr.start, expr.step, expr.stop].flatMap((part) => (part ? this.print(part, Level.Or) : [])).join(':'),
          Level.Range,
        ];
      case 'builtin':
        if (expr.name === 'matrixProduct')
          return [expr.args.map((arg) => this.print(arg, Level.Power)).join(' * '), Level.Product];
        if (expr.name === 'matrixPower')
          return [expr.args.map((arg) => this.print(arg, Level.Primary)).join(' ^ '), Level.Power];
        return [this.builtin(expr), Level.Primary];
      default:
        return [this.primary(expr), Level.Primary];
    }
  }

  private builtin({ name, args, type }: BuiltinCall): string {
    const text = args.map((arg) => this.print(arg));
    if (name === 'convert') {
      if (elementOf(args[0].type).kind === 'Boolean') return `(if ${text[0]} then 1 else 0)`;
      const element = elementOf(type);
      return `${element.kind === 'enumeration' ? this.style.ofClass(element.name) : 'Integer'}(${text[0]})`;
    }
    if (name === 'activeState' && this.style.ofState) return `${name}(${this.style.ofState(Number(text[0]))})`;
    if (name === 'formatString') return `String(${text[0]}, format = ${text[1]})`;
    if (name !== 'String') return `${WRITTEN_NAMES[name] ?? name}(${text.join(', ')})`;
    const options = [
      ['minimumLength', '0'],
      ['leftJustified', 'true'],
      ['significantDigits', '6'],
    ];
    const given = options.map(([option, byDefault], i) =>
      text[i + 1] === byDefault ? '' : `, ${option} = ${text[i + 1]}`,
    );
    return `String(${text[0]}${given.join('')})`;
  }

  private base(expr: Expr): string {
    return expr.kind === 'local' || expr.kind === 'field' || expr.kind === 'index'
      ? this.print(expr)
      : `(${this.print(expr)})`;
  }

  private primary(expr: Expr): string {
    switch (expr.kind) {
      case 'string':
        return quoteString(expr.value);
      case 'variable':
        return this.style.ofVariable(expr.variable);
      case 'local':
        return expr.local.name;
      case 'call': {
        const call = `${this.style.ofFunction(expr.callee)}(${this.list(expr.args)})`;
        return expr.output === 0 ? call : `(${call}).${expr.callee.outputs[expr.output].name}`;
      }
      case 'closure': {
        const bound = expr.bound.flatMap((arg, i) => (arg ? `${expr.callee.inputs[i].name} = ${this.print(arg)}` : []));
        return `function ${this.style.ofFunction(expr.callee)}(${bound.join(', ')})`;
      }
      case 'closure-call':
        return `${this.print(expr.closure)}(${this.list(expr.args)})`;
      case 'array':
        return expr.elements.length > 0
          ? `{${this.list(expr.elements)}}`
          : `fill(${emptyElement(expr)}, ${sizesOf(expr.type).join(', ')})`;
      case 'record':
        return `${this.style.ofClass(describeType(expr.type))}(${this.list(expr.fields)})`;
      case 'comprehension':
        return `{${this.print(expr.body)} for ${expr.index.name} in ${this.print(expr.values)}}`;
      case 'index':
        return `${this.base(expr.base)}[${expr.subscripts.map((subscript) => (subscript ? this.print(subscript) : ':')).join(', ')}]`;
      case 'field':
        return `${this.base(expr.base)}.${(expr.base.type as RecordType).fields[expr.field].name}`;
      default:
        return 'time';
    }
  }

  statement(statement: Statement): string[] {
    const block = (body: readonly Statement[]): string[] => indent(body.flatMap((inner) => this.statement(inner)));
    const branches = (keyword: string, list: readonly Branch<Statement>[]): string[] =>
      list.flatMap(({ condition, body }, i) => [
        `${i > 0 ? 'else' : ''}${keyword} ${this.print(condition)} then`,
        ...block(body),
      ]);
    switch (statement.kind) {
      case 'assign':
        return [`${this.print(statement.target)} := ${this.print(statement.value)};`];
      case 'call': {
        const targets = statement.targets.map((target) => (target ? this.print(target) : '')).join(', ');
        return [
          `${statement.targets.length > 0 ? `(${targets}) := ` : ''}${this.print({ ...statement.call, output: 0 })};`,
        ];
      }
      case 'if':
        return [
          ...branches('if', statement.branches),
          ...(statement.otherwise.length > 0 ? ['else', ...block(statement.otherwise)] : []),
          'end if;',
        ];
      case 'when':
        return [...branches('when', statement.branches), 'end when;'];
      case 'for':
        return [
          `for ${statement.index.name} in ${this.print(statement.values)} loop`,
          ...block(statement.body),
          'end for;',
        ];
      case 'while':
        return [`while ${this.print(statement.condition)} loop`, ...block(statement.body), 'end while;'];
      case 'assert':
        return [
          `assert(${this.list([statement.condition, statement.message])}${statement.level === 'warning' ? ', AssertionLevel.warning' : ''});`,
        ];
      case 'terminate':
        return [`terminate(${this.print(statement.message)});`];
      case 'reinit':
        return [`reinit(${this.style.ofVariable(statement.variable)}, ${this.print(statement.value)});`];
      default:
        return [`${statement.kind};`];
    }
  }
}

function emptyElement({ type }: Expr): string {
  const { kind } = elementOf(type);
  return kind === 'String' ? '""' : kind === 'Boolean' ? 'false' : kind === 'Real' ? '0.0' : '0';
}

export const indent = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export function printExpr(expr: Expr, style = PLAIN): string {
  return new Printer(style).print(expr);
}

/** One string for each line. */
export function printStatements(statements: readonly Statement[], style = PLAIN): string[] {
  const printer = new Printer(style);
  return statements.flatMap((statement) => printer.statement(statement));
}
