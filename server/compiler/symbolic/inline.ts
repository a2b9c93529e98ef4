// Runs a function's body on expressions, which gives its outputs as expressions of its arguments.
import { DiagnosticError } from '../../../language/diagnostics';
import { expand, leavesOf } from '../../../language/evaluation/expand';
import { defaultValue, hasKnownSizes, literalOf } from '../../../language/evaluation/values';
import type { Expr } from '../../../language/typed/expression';
import type { Local, TypedFunction } from '../../../language/typed/function';
import type { Statement } from '../../../language/typed/statement';
import { contains, mapChildren } from '../../../language/typed/traverse';
import { arrayOf, elementOf, sizesOf } from '../../../language/typed/types';
import type { Rewrite } from './rewrite';
import { choose, isValue } from './simplify';

/** Loops are written out, up to this many statements in all. */
const MAX_STATEMENTS = 400;

class NotInlinable extends Error {}

type Values = Map<Local, Expr>;

export interface InlineLimits {
  /** The most nodes that one scalar may have. */
  readonly maxSize: number;
  /** Simplifies, and inlines the calls in the body. */
  readonly simplify: Rewrite;
}

/** The outputs as nested scalars, or undefined where the body is too large or needs statements. */
export function inlineCall(callee: TypedFunction, args: readonly Expr[], limits: InlineLimits): Expr[] | undefined {
  try {
    const values: Values = new Map(callee.inputs.map((input, i) => [input, expandedArgument(args[i])]));
    const execution = new SymbolicExecution(limits, !!callee.generatesEvents);
    for (const local of callee.locals) values.set(local, execution.initialValue(local, values));
    execution.run(callee.body, values);
    return callee.outputs.map((output) => values.get(output)!);
  } catch (problem) {
    // A fault such as a subscript out of bounds is left to the run, where the call may never be made.
    if (problem instanceof NotInlinable || problem instanceof DiagnosticError) return undefined;
    throw problem;
  }
}

function expandedArgument(arg: Expr): Expr {
  return arg.type.kind === 'array' || arg.type.kind === 'record' ? expand(arg) : arg;
}

/** Stops counting at `limit`, since shared nodes can make a tree far larger than its memory. */
export function isLargerThan(expr: Expr, limit: number): boolean {
  let size = 0;
  return contains(expr, () => ++size > limit);
}

const EVENT_GENERATING = new Set(['div', 'mod', 'rem', 'ceil', 'floor', 'integer']);

function withEvents(expr: Expr): Expr {
  const mapped = mapChildren(expr, withEvents);
  const triggers = mapped.kind === 'relation' || (mapped.kind === 'builtin' && EVENT_GENERATING.has(mapped.name));
  return triggers ? { ...mapped, triggersEvents: true } : mapped;
}

const partsOf = (whole: Expr): readonly Expr[] | undefined =>
  whole.kind === 'array' ? whole.elements : whole.kind === 'record' ? whole.fields : undefined;

function withParts(whole: Expr, parts: readonly Expr[]): Expr {
  return whole.kind === 'record' ? { ...whole, fields: parts } : { kind: 'array', type: whole.type, elements: parts };
}

function merged(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (then === otherwise) return then;
  const parts = partsOf(then);
  if (!parts) return choose(condition, then, otherwise);
  const others = partsOf(otherwise);
  if (others?.length !== parts.length) throw new NotInlinable();
  return withParts(
    then,
    parts.map((part, i) => merged(condition, part, others[i])),
  );
}

class SymbolicExecution {
  private statementCount = 0;

  constructor(
    private readonly limits: InlineLimits,
    private readonly generatesEvents: boolean,
  ) {}

  initialValue(local: Local, values: Values): Expr {
    if (local.binding) return this.valueOf(local.binding, values);
    const sizes = sizesOf(local.type).map((size, i) => {
      const written = local.sizes?.[i];
      return size >= 0 ? size : written ? this.numberOf(written, values) : 0;
    });
    if (sizes.reduce((count, size) => count * size, 1) > MAX_STATEMENTS) throw new NotInlinable();
    const type = arrayOf(elementOf(local.type), sizes);
    return literalOf(defaultValue(type), type);
  }

  run(statements: readonly Statement[], values: Values): void {
    for (const statement of statements) {
      if (++this.statementCount > MAX_STATEMENTS) throw new NotInlinable();
      this.runOne(statement, values);
    }
  }

  private runOne(statement: Statement, values: Values): void {
    switch (statement.kind) {
      case 'assign':
        return this.assign(statement.target, this.valueOf(statement.value, values), values);
      case 'call': {
        const { call, targets } = statement;
        if (targets.length === 0 || call.callee.isImpure) throw new NotInlinable();
        const results = targets.map(
          (target, output) => target && this.valueOf({ ...call, output, type: target.type }, values),
        );
        return targets.forEach((target, i) => target && this.assign(target, results[i]!, values));
      }
      case 'if':
        return this.runIf(statement, 0, values);
      case 'for': {
        const passes = this.valueOf(statement.values, values);
        if (passes.kind !== 'array') throw new NotInlinable();
        for (const value of passes.elements) this.run(statement.body, values.set(statement.index, value));
        return;
      }
      case 'assert':
        if (isValue(this.valueOf(statement.condition, values), 1)) return;
    }
    throw new NotInlinable();
  }

  private runIf(statement: Extract<Statement, { kind: 'if' }>, from: number, values: Values): void {
    const branch = statement.branches.at(from);
    if (!branch) return this.run(statement.otherwise, values);
    const condition = this.valueOf(branch.condition, values);
    if (isValue(condition, 1)) return this.run(branch.body, values);
    if (isValue(condition, 0)) return this.runIf(statement, from + 1, values);
    const ifTrue = new Map(values);
    this.run(branch.body, ifTrue);
    this.runIf(statement, from + 1, values);
    for (const [local, otherwise] of values) {
      const then = ifTrue.get(local);
      if (then && then !== otherwise) values.set(local, this.checked(merged(condition, then, otherwise)));
    }
  }

  private assign(target: Expr, value: Expr, values: Values): void {
    if (target.kind === 'local') return void values.set(target.local, value);
    if (target.kind !== 'index' && target.kind !== 'field') throw new NotInlinable();
    const path = target.kind === 'field' ? [target.field] : target.subscripts;
    const update = (whole: Expr, depth: number, part: Expr): Expr => {
      if (depth === path.length) return part;
      const parts = partsOf(whole)?.slice();
      if (!parts) throw new NotInlinable();
      const step = path[depth];
      const picked = typeof step === 'number' ? step : step ? this.positionsOf(step, values) : [...parts.keys()];
      const newParts = typeof picked === 'number' ? [part] : partsOf(part);
      [picked].flat().forEach((position, i) => {
        if (!parts[position] || !newParts?.[i]) throw new NotInlinable();
        parts[position] = update(parts[position], depth + 1, newParts[i]);
      });
      return withParts(whole, parts);
    };
    this.assign(target.base, update(expand(target.base, { locals: values }), 0, value), values);
  }

  private positionsOf(subscript: Expr, values: Values): number | number[] {
    const value = this.valueOf(subscript, values);
    const position = (entry: Expr): number => (entry.kind === 'number' ? entry.value - 1 : -1);
    return value.kind === 'array' ? value.elements.map(position) : position(value);
  }

  private numberOf(expr: Expr, values: Values): number {
    const value = this.valueOf(expr, values);
    if (value.kind !== 'number') throw new NotInlinable();
    return value.value;
  }

  private valueOf(expr: Expr, values: Values): Expr {
    const expanded = expand(this.generatesEvents ? withEvents(expr) : expr, { locals: values });
    if (!hasKnownSizes(expanded.type)) throw new NotInlinable();
    return this.checked(this.limits.simplify(expanded));
  }

  private checked(value: Expr): Expr {
    if (leavesOf(value).some((leaf) => isLargerThan(leaf, this.limits.maxSize))) throw new NotInlinable();
    return value;
  }
}
