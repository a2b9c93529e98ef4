// How values are held. A number, or the handle of a string or an object, is an f64. An array is an address and its
// unknown sizes, with its elements in row-major order. A record is its fields, and a closure its bound arguments.
import type { TypedFunction } from '../../../language/typed/function';
import type { Type } from '../../../language/typed/types';
import { F64, I32, type ValueType } from '../../numerics/wasm/code';

export interface ClosureShape {
  readonly kind: 'closure';
  readonly callee: TypedFunction;
  readonly bound: readonly (Shape | undefined)[];
}

/** A type, but of a function argument it is known which function it is. */
export type Shape = Type | ClosureShape;

/** Generated code cannot hold some value, so the evaluator has to run the enclosing function or statement. */
export class NotCompilable extends Error {}

export function isScalar({ kind }: Shape): boolean {
  return kind !== 'array' && kind !== 'record' && kind !== 'function' && kind !== 'closure';
}

/** The number of f64 that a value takes as an element of an array. */
export function cellsOf(type: Type): number {
  if (type.kind === 'record') return type.fields.reduce((total, field) => total + cellsOf(field.type), 0);
  if (type.kind !== 'array') return 1;
  if (type.sizes.some((size) => size < 0)) throw new NotCompilable();
  return type.sizes.reduce((total, size) => total * size, cellsOf(type.element));
}

/** The parameters or results that pass a value. */
export function valueTypesOf(shape: Shape): ValueType[] {
  switch (shape.kind) {
    case 'array':
      cellsOf(shape.element);
      return [I32, ...shape.sizes.filter((size) => size < 0).map((): ValueType => I32)];
    case 'record':
      return shape.fields.flatMap((field) => valueTypesOf(field.type));
    case 'closure':
      return shape.bound.flatMap((bound) => (bound ? valueTypesOf(bound) : []));
    case 'function':
      throw new NotCompilable();
    default:
      return [F64];
  }
}

/** The limit of WebAssembly engines, less one for the number of a host operation. */
const MAX_VALUES = 999;

export function signatureOf(shapes: readonly Shape[]): ValueType[] {
  const types = shapes.flatMap(valueTypesOf);
  if (types.length > MAX_VALUES) throw new NotCompilable();
  return types;
}

export function holdsArray(shape: Shape): boolean {
  return shape.kind === 'array' || (shape.kind === 'record' && shape.fields.some((field) => holdsArray(field.type)));
}
