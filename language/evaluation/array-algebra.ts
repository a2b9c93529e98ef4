// The array operations of specification 10.3 to 10.6 over any kind of element: numbers when evaluating, expressions when expanding.
import { fail } from '../diagnostics';
import type { ArrayBuiltin } from '../typed/expression';
import { checkedCount } from './limits';

/** Elements in row-major order. A scalar has no sizes and one element. */
export interface Dense<T> {
  readonly sizes: readonly number[];
  readonly data: T[];
}

export interface Arithmetic<T> {
  integer(value: number): T;
  /** The value of an argument that gives a size or a dimension. */
  toInteger(value: T): number;
  /** Called before a matrix product of so many multiplications; it may refuse. */
  reserve(multiplications: number): void;
  negate(a: T): T;
  subtract(a: T, b: T): T;
  multiply(a: T, b: T): T;
  divide(a: T, b: T): T;
  sum(terms: readonly T[]): T;
  product(factors: readonly T[]): T;
  extremum(name: 'min' | 'max', values: readonly T[]): T;
}

/** Lets `0:0.1:0.3` reach its end in spite of rounding. */
export const RANGE_TOLERANCE = 1e-10;

export function rangeLength(start: number, step: number, stop: number): number {
  if (step === 0) fail('domain', 'The step of a range is zero.');
  return Math.max(0, Math.floor((stop - start) / step + RANGE_TOLERANCE) + 1);
}

export function tabulate<T>(sizes: readonly number[], element: (offset: number) => T): Dense<T> {
  const count = checkedCount(sizes);
  const data: T[] = [];
  for (let offset = 0; offset < count; offset++) data.push(element(offset));
  return { sizes, data };
}

export function countOf(sizes: readonly number[], from = 0): number {
  let count = 1;
  for (let i = from; i < sizes.length; i++) count *= sizes[i];
  return count;
}

export function requireSameSizes(a: readonly number[], b: readonly number[]): void {
  if (a.length !== b.length || a.some((size, i) => size !== b[i])) {
    fail('type-mismatch', `The array sizes [${a.join(', ')}] and [${b.join(', ')}] must be equal here.`);
  }
}

export function checkSubscript(subscript: number, size: number): void {
  if (subscript >= 1 && subscript <= size) return;
  const bounds = size === 0 ? 'the array is empty' : `the bounds are 1 to ${size}`;
  fail('out-of-bounds', `The subscript ${subscript} is out of bounds: ${bounds}.`);
}

/** Applies `operation` to corresponding elements, with a scalar operand standing for every element. */
export function broadcast<T>(operands: readonly Dense<T>[], operation: (elements: T[]) => T): Dense<T> {
  const sizes = operands.find((operand) => operand.sizes.length > 0)?.sizes ?? [];
  for (const operand of operands) if (operand.sizes.length > 0) requireSameSizes(sizes, operand.sizes);
  return tabulate(sizes, (offset) =>
    operation(operands.map((operand) => operand.data[operand.sizes.length > 0 ? offset : 0])),
  );
}

/** A subscript from 1, a list of them, or undefined for `:`. */
export type Selector = number | readonly number[] | undefined;

/** The offsets of the selected elements. */
export function select(sizes: readonly number[], selectors: readonly Selector[]): Dense<number> {
  const resultSizes: number[] = [];
  let offsets = [0];
  sizes.forEach((size, dimension) => {
    const selector = selectors[dimension] ?? Array.from({ length: size }, (_, i) => i + 1);
    const subscripts = typeof selector === 'number' ? [selector] : selector;
    if (typeof selector !== 'number') resultSizes.push(subscripts.length);
    checkedCount(resultSizes);
    for (const subscript of subscripts) checkSubscript(subscript, size);
    const next: number[] = [];
    for (const offset of offsets) for (const subscript of subscripts) next.push(offset * size + subscript - 1);
    offsets = next;
  });
  return { sizes: resultSizes, data: offsets };
}

/** The parts along a new first dimension. `emptySizes` stand for their sizes where there is no part. */
export function stack<T>(parts: readonly Dense<T>[], emptySizes: readonly number[]): Dense<T> {
  const sizes = [parts.length, ...(parts[0]?.sizes ?? emptySizes.map((size) => Math.max(size, 0)))];
  checkedCount(sizes);
  const data: T[] = [];
  for (const part of parts) {
    requireSameSizes(parts[0].sizes, part.sizes);
    for (const element of part.data) data.push(element);
  }
  return { sizes, data };
}

function concatenate<T>(dimension: number, parts: readonly Dense<T>[]): Dense<T> {
  const sizes = [...parts[0].sizes];
  sizes[dimension] = parts.reduce((total, part) => total + part.sizes[dimension], 0);
  checkedCount(sizes);
  for (const part of parts) requireSameSizes(parts[0].sizes.with(dimension, part.sizes[dimension]), part.sizes);
  const data: T[] = [];
  const outerCount = countOf(sizes.slice(0, dimension));
  for (let outer = 0; outer < outerCount; outer++) {
    for (const part of parts) {
      const length = countOf(part.sizes, dimension);
      for (let i = 0; i < length; i++) data.push(part.data[outer * length + i]);
    }
  }
  return { sizes, data };
}

function matrixOf<T>(rows: number, columns: number, element: (row: number, column: number) => T): Dense<T> {
  return tabulate([rows, columns], (offset) => element(Math.floor(offset / columns), offset % columns));
}

function matrixProduct<T>(a: Dense<T>, b: Dense<T>, math: Arithmetic<T>): Dense<T> {
  const inner = b.sizes[0];
  if (a.sizes.at(-1) !== inner) {
    fail('type-mismatch', `Arrays of sizes [${a.sizes.join(', ')}] and [${b.sizes.join(', ')}] cannot be multiplied.`);
  }
  const columns = b.sizes[1] ?? 1;
  math.reserve(a.data.length * columns);
  const { data } = matrixOf(a.sizes.length === 2 ? a.sizes[0] : 1, columns, (row, column) => {
    const terms: T[] = [];
    for (let k = 0; k < inner; k++) terms.push(math.multiply(a.data[row * inner + k], b.data[k * columns + column]));
    return math.sum(terms);
  });
  return { sizes: [...a.sizes.slice(0, -1), ...b.sizes.slice(1)], data };
}

function identity<T>(size: number, math: Arithmetic<T>): Dense<T> {
  return matrixOf(size, size, (row, column) => math.integer(row === column ? 1 : 0));
}

function matrixPower<T>(matrix: Dense<T>, exponent: number, math: Arithmetic<T>): Dense<T> {
  if (exponent < 0) fail('domain', `A matrix cannot be raised to the negative power ${exponent}.`);
  if (exponent === 0) return identity(matrix.sizes[0], math);
  if (exponent === 1) return matrix;
  const half = matrixPower(matrix, Math.floor(exponent / 2), math);
  const square = matrixProduct(half, half, math);
  return exponent % 2 === 0 ? square : matrixProduct(square, matrix, math);
}

function transpose<T>({ sizes: [rows, columns, ...rest], data }: Dense<T>): Dense<T> {
  const length = countOf(rest);
  return tabulate([columns, rows, ...rest], (offset) => {
    const cell = Math.floor(offset / length);
    return data[((cell % rows) * columns + Math.floor(cell / rows)) * length + (offset % length)];
  });
}

function reshape<T>(array: Dense<T>, sizes: readonly number[]): Dense<T> {
  if (countOf(sizes) === array.data.length) return { sizes, data: array.data };
  return fail(
    'type-mismatch',
    `An array of size [${array.sizes.join(', ')}] has too many elements for this conversion.`,
  );
}

function linspace<T>(from: T, to: T, count: number, math: Arithmetic<T>): Dense<T> {
  if (count < 2) fail('domain', `linspace needs at least 2 points, but got ${count}.`);
  const width = math.subtract(to, from);
  return tabulate([count], (i) =>
    math.sum([from, math.divide(math.multiply(width, math.integer(i)), math.integer(count - 1))]),
  );
}

export function applyArrayBuiltin<T>(name: ArrayBuiltin, args: readonly Dense<T>[], math: Arithmetic<T>): Dense<T> {
  const [a, b] = args;
  const integerOf = (arg: Dense<T>): number => math.toInteger(arg.data[0]);
  const scalar = (value: T): Dense<T> => ({ sizes: [], data: [value] });
  switch (name) {
    case 'size':
      if (!b) return tabulate([a.sizes.length], (i) => math.integer(a.sizes[i]));
      checkSubscript(integerOf(b), a.sizes.length);
      return scalar(math.integer(a.sizes[integerOf(b) - 1]));
    case 'fill':
      return tabulate([...args.slice(1).map(integerOf), ...a.sizes], (offset) => a.data[offset % a.data.length]);
    case 'identity':
      return identity(integerOf(a), math);
    case 'diagonal':
      return matrixOf(a.data.length, a.data.length, (row, column) => (row === column ? a.data[row] : math.integer(0)));
    case 'linspace':
      return linspace(a.data[0], b.data[0], integerOf(args[2]), math);
    case 'cat':
      return concatenate(integerOf(a) - 1, args.slice(1));
    case 'promote':
      return reshape(
        a,
        Array.from({ length: integerOf(b) }, (_, i) => a.sizes[i] ?? 1),
      );
    case 'scalar':
      return reshape(a, []);
    case 'vector':
      return reshape(a, [a.data.length]);
    case 'matrix':
      return reshape(a, [a.sizes[0] ?? 1, a.sizes[1] ?? 1]);
    case 'transpose':
      return transpose(a);
    case 'symmetric': {
      const size = a.sizes[0];
      return matrixOf(size, size, (row, column) => a.data[Math.min(row, column) * size + Math.max(row, column)]);
    }
    case 'cross': {
      for (const arg of args) requireSameSizes(arg.sizes, [3]);
      const term = (i: number, j: number): T => math.multiply(a.data[i % 3], b.data[j % 3]);
      return tabulate([3], (i) => math.subtract(term(i + 1, i + 2), term(i + 2, i + 1)));
    }
    case 'skew': {
      requireSameSizes(a.sizes, [3]);
      const [x, y, z] = a.data;
      const zero = math.integer(0);
      return { sizes: [3, 3], data: [zero, math.negate(z), y, z, zero, math.negate(x), math.negate(y), x, zero] };
    }
    case 'outerProduct':
      return matrixOf(a.data.length, b.data.length, (row, column) => math.multiply(a.data[row], b.data[column]));
    case 'matrixProduct':
      return matrixProduct(a, b, math);
    case 'matrixPower':
      return matrixPower(a, integerOf(b), math);
    case 'sum':
      return scalar(math.sum(a.data));
    case 'product':
      return scalar(math.product(a.data));
    case 'minElement':
      return scalar(math.extremum('min', a.data));
    case 'maxElement':
      return scalar(math.extremum('max', a.data));
  }
}

const ARRAY_BUILTINS: ReadonlySet<string> = new Set<ArrayBuiltin>([
  'size',
  'fill',
  'identity',
  'diagonal',
  'linspace',
  'cat',
  'promote',
  'scalar',
  'vector',
  'matrix',
  'transpose',
  'symmetric',
  'cross',
  'skew',
  'outerProduct',
  'matrixProduct',
  'matrixPower',
  'sum',
  'product',
  'minElement',
  'maxElement',
]);

export const isArrayBuiltin = (name: string): name is ArrayBuiltin => ARRAY_BUILTINS.has(name);
