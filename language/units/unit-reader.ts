// The unit of an expression from those of its parts, and the places where units must agree.
import { attempt } from '../instance/navigation';
import { ZERO } from '../typed/build';
import type { BuiltinCall, Binary, Call, Expr } from '../typed/expression';
import type { Local, TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import { mapChildren, mapList } from '../typed/traverse';
import { elementOf } from '../typed/types';
import type { Variable } from '../typed/variable';
import { BUILTIN_RULES, constantOf } from './builtin-rules';
import { asDifference, declaredMeasure, isMeasure, loosened, multiplyReadings, PURE, withoutUnit } from './measure';
import type { Measure, Reading } from './measure';
import { isDimensionless, sameUnit } from './unit';
import type { UnitTable } from './unit-table';

/** An expression, rewritten where a judge converts, and its unit. */
export interface Read {
  readonly expr: Expr;
  readonly reading: Reading;
}

/** Why two units must agree. For `argument`, `name` says of what. */
export interface Meeting {
  readonly kind: 'equation' | 'assignment' | 'sum' | 'comparison' | 'branches' | 'argument' | 'temperature';
  readonly name?: string;
}

export interface Judge {
  /** `found` must be in the unit of `wanted`, whose expression is absent where a declaration asks for it. */
  meet(wanted: { readonly reading: Reading; readonly expr?: Expr }, found: Read, meeting: Meeting): Expr;
}

export interface ReaderOptions {
  readonly table: UnitTable;
  /** `time` is in seconds, and a parameter without a unit is no bare number. */
  readonly isStrict: boolean;
  isUsers(file: string): boolean;
  readonly inferred: ReadonlyMap<Variable, Measure>;
}

const MAX_CALL_DEPTH = 3;
const MAX_FOLLOWED_STATEMENTS = 12;
const SILENT: Judge = { meet: (_wanted, found) => found.expr };

export class UnitReader {
  readonly seconds: Measure;
  private readonly locals = new Map<Local, Reading>();

  constructor(
    readonly options: ReaderOptions,
    private readonly judge: Judge = SILENT,
    private readonly depth = 0,
    private readonly declared = new Map<string, Reading>(),
  ) {
    this.seconds = this.ofText('s') as Measure;
  }

  read(expr: Expr): Read {
    switch (expr.kind) {
      case 'number':
        return { expr, reading: expr.unit ? this.ofText(expr.unit) : 'bare' };
      case 'time':
        return { expr, reading: this.options.isStrict ? this.seconds : loosened(this.seconds) };
      case 'variable':
        return { expr, reading: this.ofVariable(expr.variable) };
      case 'local':
        return { expr, reading: this.ofLocal(expr.local) };
      case 'binary':
        return this.binary(expr);
      case 'relation': {
        const [left, right] = this.agree([expr.left, expr.right], { kind: 'comparison' }).exprs;
        return { expr: { ...expr, left, right }, reading: 'unknown' };
      }
      case 'if': {
        const { exprs, reading } = this.agree([expr.then, expr.otherwise], { kind: 'branches' });
        return {
          expr: { ...expr, condition: this.read(expr.condition).expr, then: exprs[0], otherwise: exprs[1] },
          reading,
        };
      }
      case 'builtin':
        return this.builtin(expr);
      case 'call':
        return this.call(expr);
      default: {
        const parts: Reading[] = [];
        const rewritten = mapChildren(expr, (child) => {
          const part = this.read(child);
          parts.push(part.reading);
          return part.expr;
        });
        const first = expr.kind === 'unary' || expr.kind === 'index' ? parts[0] : undefined;
        return { expr: rewritten, reading: first ?? (expr.kind === 'array' ? commonReading(parts) : 'unknown') };
      }
    }
  }

  /** The first operand with a firm unit sets it for the others. */
  agree(operands: readonly Expr[], meeting: Meeting): { exprs: Expr[]; reading: Reading } {
    const reads = operands.map((operand) => this.read(operand));
    const measured = reads.filter(({ reading }) => isMeasure(reading));
    const leader = measured.find(({ reading }) => !(reading as Measure).isLoose) ?? measured[0];
    const exprs = reads.map((read) => (leader && read !== leader ? this.judge.meet(leader, read, meeting) : read.expr));
    return {
      exprs,
      reading: leader?.reading ?? withoutUnit(reads.map(({ reading }) => reading)),
    };
  }

  /** Gives `expr` in the wanted unit. */
  fit(wanted: Parameters<Judge['meet']>[0], expr: Expr, meeting: Meeting): Expr {
    if (expr.kind === 'array' && wanted.expr?.kind === 'array') {
      const targets = wanted.expr.elements;
      return {
        ...expr,
        elements: expr.elements.map((each, i) => this.fit(this.read(targets[i] ?? each), each, meeting)),
      };
    }
    if (expr.kind === 'array') return mapChildren(expr, (element) => this.fit(wanted, element, meeting));
    // In `0 = if c then v else i`, each branch is an equation of its own.
    if (expr.kind === 'if' && meeting.kind === 'equation') {
      const [then, otherwise] = [expr.then, expr.otherwise].map((branch) => this.fit(wanted, branch, meeting));
      return { ...expr, condition: this.read(expr.condition).expr, then, otherwise };
    }
    if (meeting.kind === 'equation' && expr.kind === 'builtin' && expr.name === 'smooth') {
      return { ...expr, args: [expr.args[0], this.fit(wanted, expr.args[1], meeting)] };
    }
    // Flattening merges the branches of an if-equation into residuals, which nobody wrote as differences.
    if (wanted.expr === ZERO && expr.kind === 'binary' && !expr.range) {
      const left = this.read(expr.left);
      return { ...expr, left: left.expr, right: this.fit(left, expr.right, meeting) };
    }
    return this.judge.meet(wanted, this.read(expr), meeting);
  }

  /** `enter` hears of each statement before it is read. */
  statements(statements: readonly Statement[], enter?: (statement: Statement) => void): Statement[] {
    const read = (expr: Expr): Expr => this.read(expr).expr;
    return statements.map((statement): Statement => {
      enter?.(statement);
      switch (statement.kind) {
        case 'assign':
          return { ...statement, value: this.assign(statement.target, statement.value) };
        case 'reinit':
          return {
            ...statement,
            value: this.fit({ reading: this.ofVariable(statement.variable) }, statement.value, { kind: 'assignment' }),
          };
        case 'call':
          return { ...statement, call: read(statement.call) as Call };
        case 'assert':
          return { ...statement, condition: read(statement.condition) };
        case 'for':
          return { ...statement, body: this.statements(statement.body, enter) };
        case 'while':
          return { ...statement, condition: read(statement.condition), body: this.statements(statement.body, enter) };
        case 'if':
        case 'when': {
          const conditions = statement.branches.map(({ condition }) => read(condition));
          const branches = statement.branches.map(({ body }, i) => ({
            condition: conditions[i],
            body: this.statements(body, enter),
          }));
          return statement.kind === 'if'
            ? { ...statement, branches, otherwise: this.statements(statement.otherwise, enter) }
            : { ...statement, branches };
        }
        default:
          return statement;
      }
    });
  }

  ofVariable(variable: Variable): Reading {
    const { type, attributes, binding } = variable;
    if (type.kind !== 'Real') return type.kind === 'Integer' ? 'pure' : 'unknown';
    if (attributes.unit) return this.ofText(attributes.unit, attributes.absoluteValue);
    const inferred = this.options.inferred.get(variable);
    if (inferred) return inferred;
    return !this.options.isStrict && binding && constantOf(binding) !== undefined ? 'bare' : 'unknown';
  }

  private ofText(text: string, absoluteValue?: boolean): Reading {
    const key = absoluteValue === false ? `Δ${text}` : text;
    if (!this.declared.has(key)) this.declared.set(key, declaredMeasure(this.options.table, text, absoluteValue));
    return this.declared.get(key)!;
  }

  private ofLocal(local: Local): Reading {
    if (local.unit) return this.ofText(local.unit);
    return elementOf(local.type).kind === 'Integer' ? 'pure' : (this.locals.get(local) ?? 'unknown');
  }

  /** A local without a unit takes that of its values, as long as they all have the same one. */
  private assign(target: Expr, value: Expr): Expr {
    const base = target.kind === 'index' ? target.base : target;
    if (base.kind !== 'local' || base.local.unit) return this.fit(this.read(target), value, { kind: 'assignment' });
    const { expr, reading } = this.read(value);
    const common = commonReading([this.locals.get(base.local) ?? 'bare', reading]);
    this.locals.set(base.local, base === target ? common : 'unknown');
    return expr;
  }

  private binary(expr: Binary): Read {
    const { operator } = expr;
    const [left, right] = [this.read(expr.left), this.read(expr.right)];
    if (operator === '+' || operator === '-') return this.sum(expr, left, right);
    if (operator === '^') {
      const exponent = constantOf(expr.right);
      const base = this.withoutOffset(left, { reading: PURE });
      const isPure = isMeasure(base.reading) && sameUnit(base.reading.unit, PURE.unit);
      const raised = exponent === undefined ? 'unknown' : multiplyReadings(PURE, base.reading, exponent);
      const power = this.judge.meet({ reading: PURE }, right, { kind: 'argument', name: 'An exponent' });
      return {
        expr: { ...expr, left: base.expr, right: power },
        reading: !isMeasure(base.reading) || isPure ? base.reading : raised,
      };
    }
    const [a, b] = [this.withoutOffset(left, right), this.withoutOffset(right, left)];
    return {
      expr: { ...expr, left: a.expr, right: b.expr },
      reading: multiplyReadings(a.reading, b.reading, operator === '/' ? -1 : 1),
    };
  }

  /** In a law of nature a temperature is in kelvin. A mean, which has only bare factors, stays in its own unit. */
  private withoutOffset(factor: Read, other: { reading: Reading }): Read {
    const { reading } = factor;
    if (!isMeasure(reading) || reading.unit.offset === 0 || !isMeasure(other.reading)) return factor;
    const kelvin = this.ofText('K');
    const expr = this.judge.meet({ reading: kelvin }, factor, { kind: 'temperature' });
    return expr === factor.expr ? factor : { expr, reading: kelvin };
  }

  private sum(expr: Binary, left: Read, right: Read): Read {
    const rank = ({ reading }: Read): number =>
      !isMeasure(reading)
        ? 0
        : (reading.isLoose ? 1 : 4) + (reading.temperature === 'absolute' ? 1 : 0) + (reading.unit.offset ? 1 : 0);
    const isSpan =
      expr.operator === '-' &&
      [left, right].every(({ reading }) => isMeasure(reading) && reading.temperature === 'absolute');
    let [leader, other] = rank(right) > rank(left) && !isSpan ? [right, left] : [left, right];
    const isLeft = leader === left;
    if (!isMeasure(leader.reading)) {
      return {
        expr: { ...expr, left: left.expr, right: right.expr },
        reading: withoutUnit([left.reading, right.reading]),
      };
    }
    const meeting: Meeting = { kind: 'sum' };
    // In `1 + a/b` the 1 is a pure number, whatever the scales of a and b.
    if (other.reading === 'bare' && isDimensionless(leader.reading.unit) && leader.reading.factors.size > 1) {
      leader = {
        expr: this.judge.meet({ reading: PURE }, leader, meeting),
        reading: { ...PURE, isLoose: leader.reading.isLoose },
      };
    }
    const measure = leader.reading as Measure;
    // What is added to a temperature is a difference, unless both are on scales with an offset, as in a mean.
    if (!isSpan && measure.temperature && isMeasure(other.reading) && other.reading.unit.offset === 0) {
      other = { ...other, reading: asDifference(other.reading) };
    }
    const fitted = this.judge.meet(leader, other, meeting);
    const sides = isLeft ? { left: leader.expr, right: fitted } : { left: fitted, right: leader.expr };
    // A bare number or a variable without a unit may be the offset between two scales.
    const mayShift = measure.temperature && !isMeasure(other.reading);
    return {
      expr: { ...expr, ...sides },
      reading: isSpan ? asDifference(measure) : mayShift ? { ...measure, mayBeShifted: true } : measure,
    };
  }

  private builtin(expr: BuiltinCall): Read {
    const rule = BUILTIN_RULES[expr.name];
    if (!rule) return { expr: mapChildren(expr, (child) => this.read(child).expr), reading: 'unknown' };
    const { args, reading } = rule(this, expr);
    return { expr: { ...expr, args }, reading };
  }

  /** Typing a library's bodies would cost more than it tells. A body may be faulty, or missing in a partial function. */
  private canFollow(callee: TypedFunction): boolean {
    if (!callee.range || !this.options.isUsers(callee.range.file)) return false;
    return (attempt(() => callee.body.length) ?? Infinity) <= MAX_FOLLOWED_STATEMENTS;
  }

  private call(expr: Call): Read {
    const { callee } = expr;
    const given = new Map<Local, Reading>();
    let position = 0;
    const args = mapList(expr.args, (argument) => {
      const input = callee.inputs[position++];
      const name = `The input '${input.name}' of ${callee.name.split('.').at(-1)}`;
      if (input.unit) return this.fit({ reading: this.ofText(input.unit) }, argument, { kind: 'argument', name });
      const read = this.read(argument);
      given.set(input, read.reading);
      return read.expr;
    });
    const output = callee.outputs[expr.output];
    const isFollowed = output && !output.unit && this.depth < MAX_CALL_DEPTH && this.canFollow(callee);
    if (!isFollowed) return { expr: { ...expr, args }, reading: output?.unit ? this.ofText(output.unit) : 'unknown' };
    const inner = new UnitReader(this.options, SILENT, this.depth + 1, this.declared);
    for (const [input, reading] of given) inner.locals.set(input, reading);
    for (const local of callee.locals)
      if (local.binding && !local.unit) inner.locals.set(local, inner.read(local.binding).reading);
    inner.statements(callee.body);
    const reading = inner.ofLocal(output);
    return { expr: { ...expr, args }, reading: isMeasure(reading) ? reading : 'unknown' };
  }
}

/** The unit of values that need not have the same one, such as the elements of an array. */
function commonReading(readings: readonly Reading[]): Reading {
  const [first = 'bare', ...rest] = readings.filter((reading) => reading !== 'bare');
  if (!isMeasure(first)) return rest.some(isMeasure) ? 'unknown' : withoutUnit(readings);
  if (!rest.every((reading) => isMeasure(reading) && sameUnit(reading.unit, first.unit))) return 'unknown';
  return rest.some((reading) => (reading as Measure).isLoose) ? loosened(first) : first;
}
