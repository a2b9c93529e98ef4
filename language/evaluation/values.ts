// Conversions between values, dense arrays and literal expressions.
import { fail } from '../diagnostics';
import { numberOf, string } from '../typed/build';
import type { Expr } from '../typed/expression';
import { arrayOf, elementOf, sizesOf, type ElementType, type RecordType, type Type } from '../typed/types';
import type { ArrayValue, Value } from '../typed/value';
import { countOf, tabulate, type Dense } from './array-algebra';

export const isArrayValue = (value: Value): value is ArrayValue => typeof value === 'object' && value.kind === 'array';

export const denseOfValue = (value: Value): Dense<Value> =>
  isArrayValue(value) ? value : { sizes: [], data: [value] };

export function valueOfDense({ sizes, data }: Dense<Value>): Value {
  return sizes.length === 0 ? data[0] : { kind: 'array', sizes, data };
}

/** A value that shares nothing that an assignment could change. */
export function copyValue(value: Value): Value {
  if (typeof value !== 'object') return value;
  if (value.kind === 'record') return { kind: 'record', fields: value.fields.map(copyValue) };
  if (value.kind !== 'array') return value;
  return {
    kind: 'array',
    sizes: value.sizes,
    data: typeof value.data[0] === 'object' ? value.data.map(copyValue) : value.data.slice(),
  };
}

/** What a variable holds before anything is assigned to it. An unknown size is 0. */
export function defaultValue(type: Type, sizes?: readonly number[]): Value {
  switch (type.kind) {
    case 'array':
      return valueOfDense(
        tabulate(sizes ?? type.sizes.map((size) => Math.max(size, 0)), () => defaultValue(type.element)),
      );
    case 'record':
      return { kind: 'record', fields: type.fields.map((field) => defaultValue(field.type)) };
    case 'String':
      return '';
    default:
      return type.kind === 'enumeration' ? 1 : 0;
  }
}

/** The part of an array value under one subscript of its first dimension, counted from 0. */
export function rowOf(array: ArrayValue, row: number): Value {
  if (array.sizes.length === 1) return array.data[row];
  const length = countOf(array.sizes, 1);
  return { kind: 'array', sizes: array.sizes.slice(1), data: array.data.slice(row * length, (row + 1) * length) };
}

/** Nested `array` nodes around the elements. */
export function nest({ sizes, data }: Dense<Expr>, element: ElementType): Expr {
  let level = data;
  for (let dimension = sizes.length - 1; dimension >= 0; dimension--) {
    const type = arrayOf(element, sizes.slice(dimension));
    const size = sizes[dimension];
    const rows = level;
    level = Array.from({ length: countOf(sizes.slice(0, dimension)) }, (_, i): Expr => {
      return { kind: 'array', type, elements: rows.slice(i * size, (i + 1) * size) };
    });
  }
  return level[0];
}

export function literalOf(value: Value, type: Type): Expr {
  if (typeof value === 'number') return numberOf(value, type);
  if (typeof value === 'string') return string(value);
  switch (value.kind) {
    case 'array': {
      const element = elementOf(type);
      return nest({ sizes: value.sizes, data: value.data.map((entry) => literalOf(entry, element)) }, element);
    }
    case 'record':
      return {
        kind: 'record',
        type,
        fields: value.fields.map((field, i) => literalOf(field, (type as RecordType).fields[i].type)),
      };
    case 'closure': {
      const { callee } = value;
      const bound = value.bound.map((entry, i) =>
        entry === undefined ? undefined : literalOf(entry, callee.inputs[i].type),
      );
      return { kind: 'closure', type, callee, bound };
    }
    case 'object':
      return fail('not-evaluable', 'An external object exists only while the model runs.');
  }
}

export function isLiteral(expr: Expr): boolean {
  switch (expr.kind) {
    case 'number':
    case 'string':
      return true;
    case 'array':
      return expr.elements.every(isLiteral);
    case 'record':
      return expr.fields.every(isLiteral);
    case 'closure':
      return expr.bound.every((entry) => !entry || isLiteral(entry));
    default:
      return false;
  }
}

export const hasKnownSizes = (type: Type): boolean => sizesOf(type).every((size) => size >= 0);
