// Local simplification: constants fold, and zeros and ones vanish. Nothing is multiplied out, so nothing grows.
import { elementary } from '../../../language/evaluation/elementary';
import { DiagnosticError } from '../../../language/diagnostics';
import { combineAll } from '../../../language/evaluation/expand';
import { applyScalarBuiltin, compare } from '../../../language/evaluation/scalar-operations';
import { binary, conditional, FALSE, numberOf, ONE, string, TRUE, unary, ZERO } from '../../../language/typed/build';
import type { Binary, BuiltinCall, Expr, Index, NumberLiteral } from '../../../language/typed/expression';
import { mapChildren } from '../../../language/typed/traverse';
import { arrayOf, INTEGER, REAL, sizesOf, type Type } from '../../../language/typed/types';
import { isSameExpr } from './same-expression';

type Product = Binary & { readonly left: NumberLiteral };

/** Libraries switch a fault off by giving it the time `Modelica.Constants.inf`, which is at least this. */
const NEVER = 1e60;

export const isValue = (expr: Expr, value: number): boolean => expr.kind === 'number' && expr.value === value;
export const isZero = (expr: Expr): boolean => expr.kind === 'number' && expr.value === 0;

const isArray = (expr: Expr): boolean => expr.type.kind === 'array';
const isScaled = (expr: Expr): expr is Product =>
  expr.kind === 'binary' && expr.operator === '*' && expr.left.kind === 'number';
const commonType = (a: Expr, b: Expr): Type =>
  a.type.kind === 'Integer' && b.type.kind === 'Integer' ? INTEGER : REAL;

function hasMinusSign(expr: Expr): boolean {
  return expr.kind === 'unary' || (expr.kind === 'number' ? expr.value < 0 : isScaled(expr) && expr.left.value < 0);
}

function elementwise(operator: Binary['operator'], a: Expr, b: Expr): Expr {
  return binary(operator, a, b, arrayOf(REAL, sizesOf(isArray(a) ? a.type : b.type)));
}

/** An overflow or a domain error is left to the run, where a condition may keep it from happening. */
function folded(value: number, operator: Binary['operator'], a: Expr, b: Expr, type: Type): Expr {
  return Number.isFinite(value) ? numberOf(value + 0, type) : binary(operator, a, b, type);
}

export function negate(a: Expr): Expr {
  if (a.kind === 'number') return numberOf(0 - a.value, a.type);
  if (a.kind === 'unary') return a.operand;
  if (isScaled(a)) return multiply(negate(a.left), a.right);
  if (a.kind === 'binary' && a.operator === '-') return binary('-', a.right, a.left, a.type);
  return unary('-', a);
}

export function add(a: Expr, b: Expr): Expr {
  if (isArray(a) || isArray(b)) return elementwise('+', a, b);
  if (a.kind === 'number' && b.kind === 'number') return folded(a.value + b.value, '+', a, b, commonType(a, b));
  if (isZero(a)) return b;
  if (isZero(b)) return a;
  if (hasMinusSign(b)) return subtract(a, negate(b));
  if (a.kind === 'unary') return subtract(b, a.operand);
  return binary('+', a, b, commonType(a, b));
}

export function subtract(a: Expr, b: Expr): Expr {
  if (isArray(a) || isArray(b)) return elementwise('-', a, b);
  if (a.kind === 'number' && b.kind === 'number') return folded(a.value - b.value, '-', a, b, commonType(a, b));
  if (isZero(b)) return a;
  if (isZero(a)) return negate(b);
  if (hasMinusSign(b)) return add(a, negate(b));
  if (isSameExpr(a, b)) return numberOf(0, commonType(a, b));
  return binary('-', a, b, commonType(a, b));
}

/** A numeric factor goes to the left. */
export function multiply(a: Expr, b: Expr): Expr {
  if (isArray(a) || isArray(b)) return elementwise('*', a, b);
  if (b.kind === 'number') {
    return a.kind === 'number' ? folded(a.value * b.value, '*', a, b, commonType(a, b)) : multiply(b, a);
  }
  if (a.kind === 'number') {
    if (a.value === 0) return numberOf(0, commonType(a, b));
    if (a.value === 1) return b;
    if (a.value === -1) return negate(b);
    if (b.kind === 'unary') return multiply(negate(a), b.operand);
    if (isScaled(b)) {
      const factor = a.value * b.left.value;
      if (factor !== 0 && Number.isFinite(factor)) return multiply(numberOf(factor, commonType(a, b.left)), b.right);
    }
  }
  if (a.kind === 'unary') return negate(multiply(a.operand, b));
  if (b.kind === 'unary') return negate(multiply(a, b.operand));
  return binary('*', a, b, commonType(a, b));
}

export function divide(a: Expr, b: Expr): Expr {
  if (isArray(a) || isArray(b)) return elementwise('/', a, b);
  if (a.kind === 'number' && b.kind === 'number') return folded(a.value / b.value, '/', a, b, REAL);
  if (isZero(a)) return ZERO;
  if (isValue(b, 1)) return a;
  if (hasMinusSign(b)) return divide(negate(a), negate(b));
  return binary('/', a, b, REAL);
}

export function power(a: Expr, b: Expr): Expr {
  if (isArray(a) || isArray(b)) return elementwise('^', a, b);
  if (a.kind === 'number' && b.kind === 'number') return folded(elementary.pow(a.value, b.value), '^', a, b, REAL);
  if (isZero(b)) return ONE;
  return isValue(b, 1) ? a : binary('^', a, b, REAL);
}

export function sum(terms: readonly Expr[]): Expr {
  return terms.length === 0 ? ZERO : combineAll(terms, add);
}

export function not(a: Expr): Expr {
  if (a.kind === 'number') return a.value ? FALSE : TRUE;
  return a.kind === 'unary' ? a.operand : unary('not', a);
}

export function and(a: Expr, b: Expr): Expr {
  if (a.kind === 'number') return a.value ? b : a;
  if (b.kind === 'number') return b.value ? a : b;
  return binary('and', a, b);
}

export function or(a: Expr, b: Expr): Expr {
  if (a.kind === 'number') return a.value ? a : b;
  if (b.kind === 'number') return b.value ? b : a;
  return binary('or', a, b);
}

export const anyOf = (conditions: readonly Expr[]): Expr =>
  conditions.length === 0 ? FALSE : combineAll(conditions, or);

export function choose(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (condition.kind === 'number') return condition.value ? then : otherwise;
  return isSameExpr(then, otherwise) ? then : conditional(condition, then, otherwise);
}

const OPERATIONS = { '+': add, '-': subtract, '*': multiply, '/': divide, '^': power, and, or };

/** The operation of `expr` on these operands, which are simple already. */
export function simplifyBinary({ operator, type }: Binary, left: Expr, right: Expr): Expr {
  if (left.kind === 'string' && right.kind === 'string') return string(left.value + right.value);
  return type.kind === 'array' || type.kind === 'String'
    ? binary(operator, left, right, type)
    : OPERATIONS[operator](left, right);
}

/** Simplifies a node whose children are simple already. */
export function simplifyNode(expr: Expr): Expr {
  switch (expr.kind) {
    case 'unary':
      if (isArray(expr)) return expr;
      return expr.operator === '-' ? negate(expr.operand) : not(expr.operand);
    case 'binary':
      return simplifyBinary(expr, expr.left, expr.right);
    case 'relation': {
      const { left, right } = expr;
      if (left.kind === 'time' && right.kind === 'number' && Math.abs(right.value) >= NEVER)
        return compare(expr.operator, 0, right.value) ? TRUE : FALSE;
      if (!isScalarLiteral(left) || !isScalarLiteral(right)) return expr;
      return compare(expr.operator, left.value, right.value) ? TRUE : FALSE;
    }
    case 'if':
      if (expr.condition.kind === 'number') return expr.condition.value ? expr.then : expr.otherwise;
      return isSameExpr(expr.then, expr.otherwise) ? expr.then : expr;
    case 'builtin':
      return simplifyBuiltin(expr);
    case 'index':
      return simplifyIndex(expr);
    case 'field':
      return expr.base.kind === 'record' ? expr.base.fields[expr.field] : expr;
    default:
      return expr;
  }
}

export function simplify(expr: Expr): Expr {
  return simplifyNode(mapChildren(expr, simplify));
}

function isScalarLiteral(expr: Expr): expr is Extract<Expr, { kind: 'number' | 'string' }> {
  return expr.kind === 'number' || expr.kind === 'string';
}

/** What is left of `cos(pi/2)` by rounding. As a coefficient it would hide that a variable is absent. */
const TRIGONOMETRIC_NOISE = 2 * Number.EPSILON;

function simplifyBuiltin(expr: BuiltinCall): Expr {
  const { name, args } = expr;
  const [first, second] = args;
  if (name === 'homotopy') return isSameExpr(first, second) ? first : expr;
  if (name === 'delay') return first.kind === 'number' || isZero(second) ? first : expr;
  if (name === 'semiLinear' && !isArray(expr)) {
    if (isZero(first) || isSameExpr(second, args[2])) return multiply(first, second);
    if (first.kind === 'number') return multiply(first, first.value > 0 ? second : args[2]);
  }
  if (args.length === 0 || !args.every(isScalarLiteral)) return expr;
  try {
    const value = applyScalarBuiltin(
      expr,
      args.map((arg) => arg.value),
    );
    if (typeof value === 'string') return string(value);
    if (value === undefined || !Number.isFinite(value)) return expr;
    const isNoise =
      (name === 'sin' || name === 'cos') && Math.abs(value) < TRIGONOMETRIC_NOISE * Math.abs(+args[0].value);
    return numberOf(isNoise ? 0 : value, expr.type);
  } catch (problem) {
    if (problem instanceof DiagnosticError) return expr;
    throw problem;
  }
}

function simplifyIndex(expr: Index): Expr {
  let { base } = expr;
  let used = 0;
  for (const subscript of expr.subscripts) {
    if (base.kind !== 'array' || subscript?.kind !== 'number' || !base.elements[subscript.value - 1]) break;
    base = base.elements[subscript.value - 1];
    used++;
  }
  if (used === expr.subscripts.length) return base;
  return used === 0 ? expr : { ...expr, base, subscripts: expr.subscripts.slice(used) };
}
