// The real Schur form: upper triangular, but for a 2 by 2 block with equal diagonal entries for each complex pair.
// Each function changes `t` by an orthogonal similarity, and multiplies `z` by it from the right.
import { identity, largestOf, type Matrix, scaled, submatrix } from './matrix';
import { factorQr, reflectFromLeft, reflectFromRight, type Reflector, reflectorFor } from './reflectors';
import { diagonalBlocks, solveSylvester } from './sylvester';

const MAX_SWEEPS_PER_EIGENVALUE = 300;

function transform(t: Matrix, z: Matrix, reflector: Reflector): void {
  reflectFromLeft(t, reflector);
  reflectFromRight(t, reflector);
  reflectFromRight(z, reflector);
}

/** Francis's double-shift QR iteration on a Hessenberg matrix. The result is 0, or the row at which it gave up. */
export function iterateToSchur(t: Matrix, z: Matrix): number {
  t.forEach((row, i) => row.fill(0, 0, Math.max(0, i - 1)));
  const norm = largestOf(t.flat());
  for (let high = t.length - 1, sweeps = 0; high > 0;) {
    let low = high;
    for (; low > 0; low--) {
      const neighbours = Math.abs(t[low - 1][low - 1]) + Math.abs(t[low][low]);
      if (Math.abs(t[low][low - 1]) <= Number.EPSILON * (neighbours || norm)) break;
    }
    if (low > 0) t[low][low - 1] = 0;
    if (high - low < 2) {
      if (low < high) standardize(t, z, low);
      [high, sweeps] = [low - 1, 0];
    } else if (++sweeps > MAX_SWEEPS_PER_EIGENVALUE) return high + 1;
    else sweep(t, z, low, high, sweeps % 10 === 0);
  }
  return 0;
}

/** An exceptional shift breaks the cycles that, for example, a permutation matrix falls into. */
function sweep(t: Matrix, z: Matrix, low: number, high: number, isExceptional: boolean): void {
  let [[a, b], [c, d]] = submatrix(t, high - 1, high + 1, high - 1, high + 1);
  if (isExceptional) {
    c = Math.abs(c) + Math.abs(t[high - 1][high - 2]);
    [a, b, d] = [d + 0.75 * c, -0.4375 * c, d + 0.75 * c];
  }
  const [first, below] = [t[low][low], t[low + 1][low]];
  let bulge = [
    ((first - a) * (first - d) - b * c) / below + t[low][low + 1],
    first - a + (t[low + 1][low + 1] - d),
    t[low + 2][low + 1],
  ];
  for (let k = low; k < high; k++) {
    transform(t, z, reflectorFor(bulge, k));
    for (let i = k + 1; k > low && i < k + bulge.length; i++) t[i][k - 1] = 0;
    bulge = t.slice(k + 1, Math.min(k + 4, high + 1)).map((row) => row[k]);
  }
}

/** Splits the block at `k` where its eigenvalues are real, and else makes its diagonal entries equal. */
function standardize(t: Matrix, z: Matrix, k: number): void {
  const block = (): number[] => submatrix(t, k, k + 2, k, k + 2).flat();
  let [a, b, c, d] = block();
  if (((a - d) / 2) ** 2 + b * c < 0 && a !== d) {
    const angle = Math.atan((d - a) / (b + c)) / 2;
    transform(t, z, reflectorFor([Math.cos(angle), Math.sin(angle)], k));
    t[k][k] = t[k + 1][k + 1] = (a + d) / 2;
    [a, b, c, d] = block();
  }
  const half = (a - d) / 2;
  if (c === 0 || half * half + b * c < 0) return;
  const eigenvector = [half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + b * c), c];
  transform(t, z, reflectorFor(eigenvector, k));
  t[k + 1][k] = 0;
}

/** Of a complex pair, the one with the positive imaginary part comes first. */
export function eigenvaluesOf(t: Matrix): { re: number[]; im: number[] } {
  const im = diagonalBlocks(t).flatMap(([start, end]) => {
    if (end - start === 1) return [0];
    const frequency = Math.sqrt(Math.abs(t[start][end - 1])) * Math.sqrt(Math.abs(t[end - 1][start]));
    return [frequency, -frequency];
  });
  return { re: t.map((row, i) => row[i]), im };
}

/** Moves the selected eigenvalues to the top, and gives their number. Half a complex pair selects all of it. */
export function reorderSchur(t: Matrix, z: Matrix, isSelected: readonly number[]): number {
  let placed = 0;
  const passed: number[] = [];
  for (const [start, end] of diagonalBlocks(t)) {
    if (!isSelected.slice(start, end).some(Boolean)) {
      passed.push(end - start);
      continue;
    }
    let position = start;
    for (const size of passed.toReversed()) {
      swapBlocks(t, z, position - size, position, position + end - start);
      position -= size;
    }
    placed += end - start;
  }
  return placed;
}

/** Bai and Demmel's direct swap: the QR factorization of the lower block's invariant subspace. */
function swapBlocks(t: Matrix, z: Matrix, start: number, middle: number, end: number): void {
  const upper = submatrix(t, start, middle, start, middle);
  const lower = submatrix(t, middle, end, middle, end);
  const { x } = solveSylvester(upper, scaled(lower, -1), scaled(submatrix(t, start, middle, middle, end), -1));
  for (const reflector of factorQr([...x, ...identity(lower.length)])) {
    transform(t, z, { ...reflector, start: start + reflector.start });
  }
  const boundary = start + lower.length;
  for (let i = boundary; i < end; i++) t[i].fill(0, start, boundary);
  if (lower.length === 2) standardize(t, z, start);
  if (upper.length === 2) standardize(t, z, boundary);
}
