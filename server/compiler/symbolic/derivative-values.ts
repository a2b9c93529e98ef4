// What the differentiation of expressions and that of functions have in common.
import { picksOf } from '../../../language/evaluation/expand';
import { hasKnownSizes } from '../../../language/evaluation/values';
import { builtin, integer, localReference, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Local } from '../../../language/typed/function';
import { arrayOf, elementOf, INTEGER, REAL, sizesOf, type Type } from '../../../language/typed/types';
import { simplifyNode } from './simplify';

export interface Direction {
  /** The derivative of a variable, a local, `time` or a `der`; undefined for zero. */
  ofLeaf(leaf: Expr): Expr | undefined;
  /** Along a solution, as opposed to by one variable. Only then do `derivative` annotations hold without reserve. */
  readonly isTotal: boolean;
  readonly isInFunction?: boolean;
}

/** The message completes "cannot differentiate". */
export class NotDifferentiable extends Error {}

export function holdsReal(type: Type): boolean {
  const element = elementOf(type);
  return (
    element.kind === 'Real' || (element.kind === 'record' && element.fields.some((field) => holdsReal(field.type)))
  );
}

export function fieldOf(record: Expr, field: number, type: Type): Expr {
  return simplifyNode({ kind: 'field', type, base: record, field });
}

/** The derivative of `expr` where it is constant. Fields of a record that hold no Real keep their values. */
export function zeroLike(expr: Expr): Expr {
  const { type } = expr;
  const element = elementOf(type);
  if (type.kind === 'record') {
    const zeroOfField = (field: { type: Type }, i: number): Expr =>
      holdsReal(field.type) ? zeroLike(fieldOf(expr, i, field.type)) : fieldOf(expr, i, field.type);
    return { kind: 'record', type, fields: type.fields.map(zeroOfField) };
  }
  if (type.kind !== 'array') return ZERO;
  if (expr.kind === 'array') return { ...expr, elements: expr.elements.map((entry) => zeroLike(entry)) };
  const sizes = type.sizes.map((size, i) =>
    size >= 0 ? integer(size) : builtin('size', [expr, integer(i + 1)], INTEGER),
  );
  if (element.kind !== 'record') return builtin('fill', [ZERO, ...sizes], arrayOf(REAL, type.sizes));
  if (hasKnownSizes(type)) return zeroLike(picksOf(expr));
  const index: Local = { name: 'i', type: INTEGER };
  const row: Expr = {
    kind: 'index',
    type: arrayOf(element, sizesOf(type).slice(1)),
    base: expr,
    subscripts: [localReference(index)],
  };
  const values: Expr = { kind: 'range', type: arrayOf(INTEGER, [type.sizes[0]]), start: integer(1), stop: sizes[0] };
  return { kind: 'comprehension', type, index, values, body: zeroLike(row) };
}
