// Small vectors and matrices as plain arrays, for work in which evaluating the model is the whole cost.

export type Vector = readonly number[];
/** By rows. */
export type Rows = readonly Vector[];

export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
};
export const sum = (a: Vector): number => a.reduce((total, value) => total + value, 0);
export const norm = (a: Vector): number => Math.sqrt(dot(a, a));
export const largest = (a: Vector): number => a.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
/** `a + factor * b` */
export const plus = (a: Vector, factor: number, b: Vector): number[] => a.map((value, i) => value + factor * b[i]);
export const clamp = (value: number, lower: number, upper: number): number => Math.min(upper, Math.max(lower, value));
export const tabulate = <T>(length: number, at: (i: number) => T): T[] => Array.from({ length }, (_, i) => at(i));
export const unitVector = (length: number, position: number, value = 1): number[] =>
  tabulate(length, (i) => (i === position ? value : 0));
export const scaledIdentity = (size: number, value: number): number[][] =>
  tabulate(size, (i) => unitVector(size, i, value));
export const transposed = (rows: Rows, width = rows[0]?.length ?? 0): number[][] =>
  tabulate(width, (j) => rows.map((row) => row[j]));
/** `count` values, from `from` to exactly `to`. */
export const evenlySpaced = (from: number, to: number, count: number): number[] =>
  tabulate(count, (i) => (i === 0 ? from : i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));

/** The lower factor, whose row `i` has `i + 1` entries; undefined unless the matrix is positive definite. */
export function cholesky(matrix: Rows): number[][] | undefined {
  const factor: number[][] = [];
  for (let i = 0; i < matrix.length; i++) {
    const row = solveLower(factor, matrix[i]);
    const square = matrix[i][i] - dot(row, row);
    if (!(square > 0)) return undefined;
    row.push(Math.sqrt(square));
    factor.push(row);
  }
  return factor;
}

export function solveLower(lower: Rows, right: Vector): number[] {
  const x: number[] = [];
  for (let i = 0; i < lower.length; i++) x.push((right[i] - dot(x, lower[i])) / lower[i][i]);
  return x;
}

export function solveLowerTransposed(lower: Rows, right: Vector): number[] {
  const x = [...right];
  for (let i = lower.length - 1; i >= 0; i--) {
    x[i] /= lower[i][i];
    for (let j = 0; j < i; j++) x[j] -= lower[i][j] * x[i];
  }
  return x;
}
