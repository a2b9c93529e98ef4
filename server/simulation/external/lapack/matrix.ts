import type { Numbers } from '../definition';

/** A list of rows. A matrix without rows does not know its width, and nothing here needs to. */
export type Matrix = number[][];

export const widthOf = (a: Matrix): number => a[0]?.length ?? 0;

export function tabulate(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

export const identity = (size: number): Matrix => tabulate(size, size, (i, j) => (i === j ? 1 : 0));
export const transpose = (a: Matrix, width = widthOf(a)): Matrix => tabulate(width, a.length, (i, j) => a[j][i]);
export const scaled = (a: Matrix, factor: number): Matrix => a.map((row) => row.map((entry) => factor * entry));

export function submatrix(a: Matrix, top: number, bottom: number, left: number, right: number): Matrix {
  return a.slice(top, bottom).map((row) => row.slice(left, right));
}

export function product(a: Matrix, b: Matrix, width = widthOf(b)): Matrix {
  return tabulate(a.length, width, (i, j) => a[i].reduce((sum, entry, k) => sum + entry * b[k][j], 0));
}

export const largestOf = (values: readonly number[]): number =>
  values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** The Euclidean norm, without overflow. */
export function lengthOf(vector: readonly number[]): number {
  const scale = largestOf(vector);
  return scale > 0 ? scale * Math.sqrt(vector.reduce((sum, x) => sum + (x / scale) ** 2, 0)) : scale;
}

/** By LAPACK's letters: `M` the largest entry, `1` or `O` by columns, `I` by rows, else Frobenius. */
export function normOf(a: Matrix, kind: string): number {
  if (is(kind, 'M')) return largestOf(a.flat());
  if (is(kind, '1') || is(kind, 'O')) return normOf(transpose(a), 'I');
  if (is(kind, 'I')) return largestOf(a.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0)));
  return lengthOf(a.flat());
}

/** LAPACK reads only the first letter of an option, in either case. */
export const is = (option: string, letter: string): boolean => option.charAt(0).toUpperCase() === letter;

/** The leading part of an argument. A vector is one column. */
export function read({ sizes, data }: Numbers, rows = sizes[0], columns = sizes[1] ?? 1): Matrix {
  return tabulate(rows, columns, (i, j) => data[i * (sizes[1] ?? 1) + j]);
}

export function write({ sizes, data }: Numbers, a: Matrix): void {
  const stride = sizes[1] ?? 1;
  a.slice(0, sizes[0]).forEach((row, i) => row.slice(0, stride).forEach((entry, j) => (data[i * stride + j] = entry)));
}
