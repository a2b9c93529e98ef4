import { identity, largestOf, lengthOf, type Matrix, product, scaled, transpose, widthOf } from './matrix';
import { factorQr, orthogonalMatrix } from './reflectors';

const MAX_SWEEPS = 60;

/** `a = u diag(sigma) v'`, with `sigma` falling, and `u` and `v` square. */
export interface Svd {
  readonly u: Matrix;
  readonly sigma: number[];
  readonly v: Matrix;
  readonly hasConverged: boolean;
}

const dot = (x: readonly number[], y: readonly number[]): number => x.reduce((sum, entry, i) => sum + entry * y[i], 0);

function rotate(x: number[], y: number[], cos: number, sin: number): void {
  for (let i = 0; i < x.length; i++) {
    const first = x[i];
    x[i] = cos * first - sin * y[i];
    y[i] = sin * first + cos * y[i];
  }
}

/** By one-sided Jacobi rotations, which make the columns orthogonal. `width` is for a matrix without rows. */
export function singularValueDecomposition(a: Matrix, width = widthOf(a)): Svd {
  if (a.length < width) {
    const { u, v, ...rest } = singularValueDecomposition(transpose(a, width), a.length);
    return { ...rest, u: v, v: u };
  }
  const scale = largestOf(a.flat()) || 1;
  const columns = transpose(scaled(a, 1 / scale), width);
  const directions = identity(width);
  let hasConverged = false;
  for (let sweep = 0; sweep < MAX_SWEEPS && !hasConverged; sweep++) {
    hasConverged = true;
    for (let p = 0; p < width; p++) {
      for (let q = p + 1; q < width; q++) {
        const [pp, qq, pq] = [dot(columns[p], columns[p]), dot(columns[q], columns[q]), dot(columns[p], columns[q])];
        if (Math.abs(pq) <= Number.EPSILON * Math.sqrt(a.length * pp * qq) || Math.min(pp, qq) < 1e-150) continue;
        hasConverged = false;
        const zeta = (qq - pp) / (2 * pq);
        const tan = (zeta < 0 ? -1 : 1) / (Math.abs(zeta) + Math.hypot(1, zeta));
        const cos = 1 / Math.hypot(1, tan);
        for (const vectors of [columns, directions]) rotate(vectors[p], vectors[q], cos, cos * tan);
      }
    }
  }
  const lengths = columns.map(lengthOf);
  const order = [...lengths.keys()].sort((i, j) => lengths[j] - lengths[i]);
  // A QR factorization normalizes the columns, and completes them to a basis where the rank falls short.
  const r = transpose(
    order.map((j) => columns[j]),
    a.length,
  );
  const u = orthogonalMatrix(factorQr(r), a.length);
  const v = transpose(order.map((j, k) => directions[j].map((entry) => (r[k][k] < 0 ? -entry : entry))));
  return { u, sigma: order.map((j) => scale * lengths[j]), v, hasConverged };
}

/** The shortest `x` that minimizes `|a x - b|`. Singular values up to `cutoff` times the largest count as zero. */
export function leastSquares(a: Matrix, width: number, b: Matrix, cutoff: number): { x: Matrix; rank: number } {
  const { u, sigma, v } = singularValueDecomposition(a, width);
  const rank = sigma.filter((value) => !(value <= cutoff * sigma[0])).length;
  const weights = product(transpose(u).slice(0, rank), b).map((row, k) => row.map((entry) => entry / sigma[k]));
  return {
    x: product(
      v.map((row) => row.slice(0, rank)),
      weights,
      widthOf(b),
    ),
    rank,
  };
}
