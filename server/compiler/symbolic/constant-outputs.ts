// Finds the scalars of a call's results that are the same whatever its varying arguments are, by running the body on
// values that are partly unknown.
import { DiagnosticError } from '../../../language/diagnostics';
import { evaluate, type EvaluationContext } from '../../../language/evaluation/evaluate';
import { defaultValue, hasKnownSizes, isLiteral, literalOf } from '../../../language/evaluation/values';
import type { Call, Expr } from '../../../language/typed/expression';
import type { Local, TypedFunction } from '../../../language/typed/function';
import type { Statement } from '../../../language/typed/statement';
import { forEachChild, mapChildren } from '../../../language/typed/traverse';
import { isNumber, type Type } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import { forEachSimpleStatement, forEachTargetPart, targetsOf } from './rewrite';

/** A number, the parts of an array or a record, or undefined where nothing is known. */
export type Known = number | readonly Known[] | undefined;

type Frame = Map<Local, Known>;

/** The analysis gives up after this many statements, so that it never costs much. */
const MAX_STATEMENTS = 5000;
const MAX_ARRAY_SIZE = 100;

class GaveUp extends Error {}

/** What is known of each output. */
export function constantOutputs(
  { callee, args }: Call,
  knownOf: (variable: Variable) => Known,
  context: EvaluationContext,
): readonly Known[] {
  try {
    const analysis = new PartialEvaluation(knownOf, context);
    return analysis.call(
      callee,
      args.map((arg) => analysis.valueOf(arg, new Map())),
    );
  } catch (problem) {
    if (problem instanceof GaveUp) return [];
    throw problem;
  }
}

const partOf = (whole: Known, position: number): Known => (typeof whole === 'object' ? whole[position] : undefined);

/** What both possibilities agree on. */
function common(a: Known, b: Known): Known {
  if (a === b) return a;
  const isAlike = typeof a === 'object' && typeof b === 'object' && a.length === b.length;
  return isAlike ? a.map((part, i) => common(part, b[i])) : undefined;
}

function keepCommon(frame: Frame, other: Frame): void {
  for (const [local, value] of frame) frame.set(local, common(value, other.get(local)));
}

const unknownFields = (type: Type): Known => (type.kind === 'record' ? type.fields.map(() => undefined) : undefined);

class PartialEvaluation {
  private statementCount = 0;
  /** The frames in which the current function may have returned early. */
  private exits: Frame[] = [];
  private readonly active = new Set<TypedFunction>();

  constructor(
    private readonly knownOf: (variable: Variable) => Known,
    private readonly context: EvaluationContext,
  ) {}

  call(callee: TypedFunction, args: readonly Known[]): readonly Known[] {
    if (callee.external || callee.isImpure || callee.partialDerivativeOf || this.active.has(callee)) return [];
    const frame: Frame = new Map(callee.inputs.map((input, i) => [input, args[i]]));
    for (const local of callee.locals) frame.set(local, this.initialValue(local, frame));
    const callersExits = this.exits;
    this.exits = [];
    this.active.add(callee);
    this.run(callee.body, frame);
    for (const exit of this.exits) keepCommon(frame, exit);
    this.active.delete(callee);
    this.exits = callersExits;
    return callee.outputs.map((output) => frame.get(output));
  }

  valueOf(expr: Expr, frame: Frame): Known {
    switch (expr.kind) {
      case 'number':
        return expr.value;
      case 'variable':
        return this.knownOf(expr.variable);
      case 'local':
        return frame.get(expr.local);
      case 'array':
        return expr.elements.map((element) => this.valueOf(element, frame));
      case 'record':
        return expr.fields.map((field) => this.valueOf(field, frame));
      case 'field':
        return partOf(this.valueOf(expr.base, frame), expr.field);
      case 'index':
        return expr.subscripts.reduce<Known>(
          (whole, subscript) => {
            const position = subscript && this.valueOf(subscript, frame);
            return typeof position === 'number' ? partOf(whole, position - 1) : undefined;
          },
          this.valueOf(expr.base, frame),
        );
      case 'if': {
        const condition = this.valueOf(expr.condition, frame);
        if (condition !== undefined) return this.valueOf(condition ? expr.then : expr.otherwise, frame);
        return common(this.valueOf(expr.then, frame), this.valueOf(expr.otherwise, frame));
      }
      case 'call':
        return this.results(expr, frame)[expr.output];
      case 'unary':
      case 'binary':
      case 'relation':
      case 'builtin':
        return isNumber(expr.type) ? this.operation(expr, frame) : undefined;
      default:
        return undefined;
    }
  }

  private results({ callee, args }: Call, frame: Frame): readonly Known[] {
    return this.call(
      callee,
      args.map((arg) => this.valueOf(arg, frame)),
    );
  }

  private operation(expr: Expr, frame: Frame): Known {
    const operands: Known[] = [];
    forEachChild(expr, (child) => operands.push(this.valueOf(child, frame)));
    if (operands.some((operand) => typeof operand !== 'number')) {
      if (expr.kind !== 'binary') return undefined;
      if (expr.operator === 'or') return operands.includes(1) ? 1 : undefined;
      const isZero = expr.operator === '/' ? operands[0] === 0 : operands.includes(0);
      return isZero && (expr.operator === '*' || expr.operator === '/' || expr.operator === 'and') ? 0 : undefined;
    }
    let next = 0;
    const literal = mapChildren(expr, ({ type }) => ({ kind: 'number', type, value: operands[next++] as number }));
    try {
      const value = evaluate(literal, this.context);
      return Number.isFinite(value) ? (value as number) : undefined;
    } catch (problem) {
      if (problem instanceof DiagnosticError) return undefined;
      throw problem;
    }
  }

  private initialValue({ binding, type }: Local, frame: Frame): Known {
    if (binding) return this.valueOf(binding, frame);
    const isSmall = type.kind !== 'array' || type.sizes.reduce((count, size) => count * size, 1) <= MAX_ARRAY_SIZE;
    if (!isSmall || !hasKnownSizes(type) || type.kind === 'external-object' || type.kind === 'function')
      return undefined;
    const literal = literalOf(defaultValue(type), type);
    return isLiteral(literal) ? this.valueOf(literal, frame) : undefined;
  }

  private run(statements: readonly Statement[], frame: Frame): void {
    for (const statement of statements) {
      if (++this.statementCount > MAX_STATEMENTS) throw new GaveUp();
      if (statement.kind === 'assign') this.assign(statement.target, this.valueOf(statement.value, frame), frame);
      else if (statement.kind === 'if') this.runBranches(statement, 0, frame);
      else if (statement.kind === 'for' || statement.kind === 'while') this.passOver(statement.body, frame);
      else if (statement.kind === 'return') this.exits.push(new Map(frame));
      else if (statement.kind === 'call') {
        const results = this.results(statement.call, frame);
        statement.targets.forEach((target, i) => target && this.assign(target, results[i], frame));
      }
    }
  }

  private runBranches(statement: Extract<Statement, { kind: 'if' }>, from: number, frame: Frame): void {
    const branch = statement.branches.at(from);
    if (!branch) return this.run(statement.otherwise, frame);
    const condition = this.valueOf(branch.condition, frame);
    if (condition === 1) return this.run(branch.body, frame);
    const ifTaken = condition === 0 ? undefined : new Map(frame);
    if (ifTaken) this.run(branch.body, ifTaken);
    this.runBranches(statement, from + 1, frame);
    if (ifTaken) keepCommon(frame, ifTaken);
  }

  /** A loop is not followed: whatever it assigns is unknown afterwards. */
  private passOver(body: readonly Statement[], frame: Frame): void {
    let mayReturn = false;
    forEachSimpleStatement(body, (statement) => {
      mayReturn ||= statement.kind === 'return';
      for (const target of targetsOf(statement)) this.forget(target, frame);
    });
    if (mayReturn) this.exits.push(new Map(frame));
  }

  private forget(target: Expr, frame: Frame): void {
    forEachTargetPart(target, (assigned) => {
      if (assigned.kind !== 'local') throw new GaveUp();
      frame.set(assigned.local, undefined);
    });
  }

  private assign(target: Expr, value: Known, frame: Frame): void {
    if (target.kind === 'local') return void frame.set(target.local, value);
    if (target.kind !== 'field' && target.kind !== 'index') return this.forget(target, frame);
    const whole = this.valueOf(target.base, frame) ?? unknownFields(target.base.type);
    const [subscript, ...further] = target.kind === 'index' ? target.subscripts : [];
    const number = subscript && further.length === 0 ? this.valueOf(subscript, frame) : undefined;
    const position = target.kind === 'field' ? target.field : typeof number === 'number' ? number - 1 : -1;
    const isPlaced = typeof whole === 'object' && position >= 0 && position < whole.length;
    this.assign(target.base, isPlaced ? whole.with(position, value) : undefined, frame);
  }
}
