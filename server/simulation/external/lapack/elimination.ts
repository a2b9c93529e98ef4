// Gaussian elimination and substitution. Each works in place, and a result `info` is LAPACK's: 0, or the bad pivot from 1.
import { type Matrix, largestOf, widthOf } from './matrix';

function subtractRow(target: number[], factor: number, source: readonly number[], from = 0): void {
  if (factor !== 0) for (let j = from; j < target.length; j++) target[j] -= factor * source[j];
}

/** LU with partial pivoting; `pivots` count from 1. A pivot below `smallest` is raised to it, and counts as bad. */
export function factorLu(a: Matrix, smallest = 0): { pivots: number[]; info: number } {
  const pivots: number[] = [];
  let info = 0;
  for (let k = 0; k < Math.min(a.length, widthOf(a)); k++) {
    let best = k;
    for (let i = k + 1; i < a.length; i++) if (Math.abs(a[i][k]) > Math.abs(a[best][k])) best = i;
    pivots.push(best + 1);
    [a[k], a[best]] = [a[best], a[k]];
    if (Math.abs(a[k][k]) <= smallest) [info, a[k][k]] = [info || k + 1, smallest];
    if (a[k][k] === 0) continue;
    for (let i = k + 1; i < a.length; i++) subtractRow(a[i], (a[i][k] /= a[k][k]), a[k], k + 1);
  }
  return { pivots, info };
}

/** Replaces `b` by the solution of `t x = b`, where only one triangle of `t` counts. */
export function solveTriangular(t: Matrix, b: Matrix, triangle: 'upper' | 'lower', hasUnitDiagonal = false): Matrix {
  for (let step = 0; step < b.length; step++) {
    const i = triangle === 'upper' ? b.length - 1 - step : step;
    const [from, to] = triangle === 'upper' ? [i + 1, b.length] : [0, i];
    for (let k = from; k < to; k++) subtractRow(b[i], t[i][k], b[k]);
    if (!hasUnitDiagonal) b[i] = b[i].map((entry) => entry / t[i][i]);
  }
  return b;
}

export function solveLu(lu: Matrix, pivots: readonly number[], b: Matrix): Matrix {
  pivots.forEach((pivot, k) => ([b[k], b[pivot - 1]] = [b[pivot - 1], b[k]]));
  return solveTriangular(lu, solveTriangular(lu, b, 'lower', true), 'upper');
}

/** Solves a band system in time and memory that grow with its size alone. `entry` is asked only within the band. */
export function solveBanded(lower: number, upper: number, entry: (i: number, j: number) => number, b: Matrix): number {
  const size = b.length;
  // Row exchanges widen the band by `lower`. Each row is shifted as it is eliminated, to start at the pivot column.
  const rows = b.map((_, i) =>
    Array.from({ length: lower + upper + 1 }, (_, offset) => {
      const j = Math.max(0, i - lower) + offset;
      return j < size && j <= i + upper ? entry(i, j) : 0;
    }),
  );
  for (let k = 0; k < size; k++) {
    const leading = rows.slice(k, k + lower + 1).map((row) => Math.abs(row[0]));
    const best = k + Math.max(0, leading.indexOf(largestOf(leading)));
    [rows[k], rows[best], b[k], b[best]] = [rows[best], rows[k], b[best], b[k]];
    if (rows[k][0] === 0) return k + 1;
    for (let i = k + 1; i < k + leading.length; i++) {
      const factor = rows[i][0] / rows[k][0];
      subtractRow(rows[i], factor, rows[k]);
      subtractRow(b[i], factor, b[k]);
      rows[i] = [...rows[i].slice(1), 0];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let j = 1; j <= lower + upper && i + j < size; j++) subtractRow(b[i], rows[i][j], b[i + j]);
    b[i] = b[i].map((value) => value / rows[i][0]);
  }
  return 0;
}

/** Replaces the upper triangle by `u`, where `a = u' u`. */
export function factorCholesky(a: Matrix): number {
  for (let k = 0; k < a.length; k++) {
    if (!(a[k][k] > 0)) return k + 1;
    const root = Math.sqrt(a[k][k]);
    for (let j = k; j < a.length; j++) a[k][j] /= root;
    for (let i = k + 1; i < a.length; i++) subtractRow(a[i], a[k][i], a[k], i);
  }
  return 0;
}
