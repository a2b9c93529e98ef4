// Householder reflectors, stored as LAPACK stores them: below the entries that they leave, with their leading 1 implied.
import { identity, lengthOf, type Matrix, widthOf } from './matrix';

/** `I - tau v v'`, acting on the positions from `start` on. */
export interface Reflector {
  readonly start: number;
  readonly v: readonly number[];
  readonly tau: number;
}

/** The reflector that maps `x` to `beta` times the first unit vector. */
export function reflectorFor(x: readonly number[], start: number): Reflector & { readonly beta: number } {
  const [alpha, ...rest] = x;
  if (rest.every((entry) => entry === 0)) return { start, v: [1, ...rest], tau: 0, beta: alpha };
  const beta = alpha < 0 ? lengthOf(x) : -lengthOf(x);
  return { start, v: [1, ...rest.map((entry) => entry / (alpha - beta))], tau: (beta - alpha) / beta, beta };
}

export function reflectFromLeft(a: Matrix, { start, v, tau }: Reflector, firstColumn = 0): void {
  for (let j = firstColumn; tau !== 0 && j < widthOf(a); j++) {
    let sum = 0;
    for (let i = 0; i < v.length; i++) sum += v[i] * a[start + i][j];
    for (let i = 0; i < v.length; i++) a[start + i][j] -= tau * sum * v[i];
  }
}

export function reflectFromRight(a: Matrix, { start, v, tau }: Reflector): void {
  for (const row of tau === 0 ? [] : a) {
    let sum = 0;
    for (let j = 0; j < v.length; j++) sum += v[j] * row[start + j];
    for (let j = 0; j < v.length; j++) row[start + j] -= tau * sum * v[j];
  }
}

const columnPart = (a: Matrix, column: number, top: number, bottom = a.length): number[] =>
  a.slice(top, bottom).map((row) => row[column]);

/** Clears a column below `top`, and stores the reflector there. */
function eliminate(a: Matrix, column: number, top: number, bottom = a.length): Reflector {
  const reflector = reflectorFor(columnPart(a, column, top, bottom), top);
  reflectFromLeft(a, reflector, column + 1);
  reflector.v.forEach((entry, i) => (a[top + i][column] = i === 0 ? reflector.beta : entry));
  return reflector;
}

/** QR in place. Given `order`, it takes the longest remaining column first, and permutes `order` alike. */
export function factorQr(a: Matrix, order?: number[]): Reflector[] {
  return Array.from({ length: Math.min(a.length, widthOf(a)) }, (_, k) => {
    if (order) {
      const lengths = order.map((_, j) => (j < k ? -1 : lengthOf(columnPart(a, j, k))));
      const best = lengths.reduce((longest, length, j) => (length > lengths[longest] ? j : longest), k);
      for (const row of [...a, order]) [row[k], row[best]] = [row[best], row[k]];
    }
    return eliminate(a, k, k);
  });
}

/** The Hessenberg form in place, working on the rows and columns from `low` up to, but without, `high`. */
export function reduceToHessenberg(a: Matrix, low = 0, high = a.length): Reflector[] {
  return Array.from({ length: Math.max(0, high - low - 1) }, (_, step) => {
    const reflector = eliminate(a, low + step, low + step + 1, high);
    reflectFromRight(a, reflector);
    return reflector;
  });
}

/** The reflectors in the columns from `first` on. They start `shift` rows below the diagonal, and end above `bottom`. */
export function storedReflectors(
  a: Matrix,
  taus: readonly number[],
  first = 0,
  shift = 0,
  bottom = a.length,
): Reflector[] {
  return taus.slice(first, Math.min(bottom - shift, widthOf(a))).map((tau, step) => {
    const start = first + step + shift;
    return { start, tau, v: [1, ...columnPart(a, first + step, start + 1, bottom)] };
  });
}

/** Multiplies `c` in place by the product of the reflectors, or by its transpose. */
export function applyReflectors(
  c: Matrix,
  reflectors: readonly Reflector[],
  isLeft: boolean,
  isTransposed: boolean,
): Matrix {
  for (const reflector of isLeft === isTransposed ? reflectors : reflectors.toReversed()) {
    (isLeft ? reflectFromLeft : reflectFromRight)(c, reflector);
  }
  return c;
}

export const orthogonalMatrix = (reflectors: readonly Reflector[], size: number): Matrix =>
  applyReflectors(identity(size), reflectors, true, false);
