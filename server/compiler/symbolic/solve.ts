// Solves one scalar equation for one of its variables.
import { expand } from '../../../language/evaluation/expand';
import { builtin, ONE, real, ZERO } from '../../../language/typed/build';
import type { BuiltinName, Call, Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { someChild } from '../../../language/typed/traverse';
import { add, choose, divide, isZero, multiply, negate, power, simplify, subtract } from './simplify';

/** `coefficient * variable + rest`, neither of which holds the variable. */
export interface LinearSplit {
  readonly coefficient: Expr;
  readonly rest: Expr;
}

export function mentions(expr: Expr, variable: Variable): boolean {
  if (expr.kind === 'variable') return expr.variable === variable;
  if (expr.kind === 'binary') return mentions(expr.left, variable) || mentions(expr.right, variable);
  if (expr.kind === 'number' || (expr.kind === 'builtin' && expr.name === 'pre')) return false;
  if (expr.kind === 'builtin' && expr.name === 'delay') return mentions(expr.args[1], variable);
  return someChild(expr, mentions, variable);
}

/** Undefined where `expr` is not linear in the variable. */
export function splitLinear(expr: Expr, variable: Variable): LinearSplit | undefined {
  const without: LinearSplit = { coefficient: ZERO, rest: expr };
  switch (expr.kind) {
    case 'variable':
      return expr.variable === variable ? { coefficient: ONE, rest: ZERO } : without;
    case 'unary': {
      const inner = splitLinear(expr.operand, variable);
      if (inner?.rest === expr.operand) return without;
      return inner && expr.operator === '-' ? mapSplit(inner, negate) : undefined;
    }
    case 'binary': {
      const left = splitLinear(expr.left, variable);
      const right = left && splitLinear(expr.right, variable);
      if (!left || !right) return undefined;
      const isLeftFree = left.rest === expr.left && isZero(left.coefficient);
      const isRightFree = right.rest === expr.right && isZero(right.coefficient);
      if (isLeftFree && isRightFree) return without;
      if (expr.operator === '+' || expr.operator === '-')
        return zipSplits(left, right, expr.operator === '+' ? add : subtract);
      if (expr.operator === '*' && isLeftFree) return mapSplit(right, (part) => multiply(expr.left, part));
      if (expr.operator === '*' && isRightFree) return mapSplit(left, (part) => multiply(part, expr.right));
      return expr.operator === '/' && isRightFree ? mapSplit(left, (part) => divide(part, expr.right)) : undefined;
    }
    case 'if': {
      if (!mentions(expr, variable)) return without;
      if (mentions(expr.condition, variable)) return undefined;
      const then = splitLinear(expr.then, variable);
      const otherwise = then && splitLinear(expr.otherwise, variable);
      return then && otherwise && zipSplits(then, otherwise, (a, b) => choose(expr.condition, a, b));
    }
    default:
      return mentions(expr, variable) ? undefined : without;
  }
}

function mapSplit({ coefficient, rest }: LinearSplit, map: (part: Expr) => Expr): LinearSplit {
  return { coefficient: map(coefficient), rest: map(rest) };
}

function zipSplits(a: LinearSplit, b: LinearSplit, zip: (a: Expr, b: Expr) => Expr): LinearSplit {
  return { coefficient: zip(a.coefficient, b.coefficient), rest: zip(a.rest, b.rest) };
}

/** `left = right` as `coefficient * variable = rest`. */
export function solveLinear(left: Expr, right: Expr, variable: Variable): LinearSplit | undefined {
  const a = splitLinear(left, variable);
  const b = a && splitLinear(right, variable);
  if (!a || !b) return undefined;
  const [own, other] = isZero(a.coefficient) ? [b, a] : [a, b];
  return { coefficient: subtract(own.coefficient, other.coefficient), rest: subtract(other.rest, own.rest) };
}

/** Only functions that are one-to-one: otherwise the start value has to choose among the solutions. */
const INVERSES: Partial<Record<BuiltinName, (value: Expr) => Expr>> = {
  exp: (value) => builtin('log', [value]),
  log: (value) => builtin('exp', [value]),
  log10: (value) => power(real(10), value),
};

/** Undoes the operations around the only occurrence of the variable. Undefined where one has no inverse. */
export function isolate(left: Expr, right: Expr, variable: Variable): Expr | undefined {
  const isOnLeft = mentions(left, variable);
  if (isOnLeft === mentions(right, variable)) return undefined;
  let [side, value]: (Expr | undefined)[] = isOnLeft ? [left, right] : [right, left];
  while (side && value && side.kind !== 'variable') [side, value] = undo(side, value, variable);
  return side && value;
}

function undo(side: Expr, value: Expr, variable: Variable): [Expr, Expr | undefined] | [] {
  switch (side.kind) {
    case 'unary':
      return [side.operand, negate(value)];
    case 'binary': {
      const { left, right, operator } = side;
      const isOnLeft = mentions(left, variable);
      if (isOnLeft && mentions(right, variable)) return [];
      const [inner, other] = isOnLeft ? [left, right] : [right, left];
      if (operator === '+') return [inner, subtract(value, other)];
      if (operator === '-') return [inner, isOnLeft ? add(value, other) : subtract(other, value)];
      if (operator === '*') return [inner, divide(value, other)];
      if (operator === '/') return [inner, isOnLeft ? multiply(value, other) : divide(other, value)];
      return [];
    }
    case 'builtin':
      return [side.args[0], INVERSES[side.name]?.(value)];
    case 'call':
      return undoCall(side, value, variable);
    default:
      return [];
  }
}

/** By the function's `inverse` annotation (specification 12.8). */
function undoCall({ callee, args }: Call, value: Expr, variable: Variable): [Expr, Expr] | [] {
  const positions = [...args.keys()].filter((i) => mentions(args[i], variable));
  const rule = callee.inverses.find(({ input }) => input === positions[0]);
  if (!rule || positions.length !== 1 || callee.outputs.length !== 1 || args[rule.input].type.kind !== 'Real')
    return [];
  const locals = new Map(callee.inputs.map((input, i) => [input, expand(args[i])])).set(callee.outputs[0], value);
  return [args[rule.input], simplify(expand(rule.value, { locals }))];
}
