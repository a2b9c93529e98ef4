import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { norm, sum, tabulate, transposed, type Vector } from '../optimization/arrays';

export interface Covariance {
  /** `(JᵀJ)⁻¹`, over the directions that the data determine. */
  readonly matrix: number[][];
  readonly rank: number;
  /** The unknowns that can change together without changing the fit. */
  readonly undetermined: number[][];
}

/** An unknown with a smaller share in a direction is not part of it. */
const INVOLVED_ABOVE = 0.02;

/** `resolution` is the relative error of the Jacobian's columns: a weaker direction cannot be told from none. */
export function covarianceOf(columns: readonly Vector[], resolution: number): Covariance {
  const size = columns.length;
  const lengths = columns.map((column) => norm(column) || 1);
  const rows = transposed(columns.map((column, j) => column.map((value) => value / lengths[j])));
  while (rows.length < size) rows.push(new Array(size).fill(0));
  const svd = new SingularValueDecomposition(new Matrix(rows), { computeLeftSingularVectors: false });
  const { diagonal: strengths, rightSingularVectors: directions } = svd;
  const rank = strengths.filter((strength) => strength > resolution).length;
  const product = (i: number, j: number, k: number): number => directions.get(i, k) * directions.get(j, k);
  const matrix = tabulate(size, (i) =>
    tabulate(size, (j) => sum(tabulate(rank, (k) => product(i, j, k) / strengths[k] ** 2)) / (lengths[i] * lengths[j])),
  );
  // The projection on the undetermined directions links the unknowns of a group, whichever basis the SVD has chosen.
  const areLinked = (i: number, j: number): boolean =>
    Math.abs(sum(tabulate(size - rank, (k) => product(i, j, rank + k)))) > INVOLVED_ABOVE ** 2;
  let undetermined: number[][] = [];
  for (let i = 0; i < size; i++) {
    if (!areLinked(i, i)) continue;
    const joined = undetermined.filter((group) => group.some((j) => areLinked(i, j)));
    undetermined = [...undetermined.filter((group) => !joined.includes(group)), [...joined.flat(), i]];
  }
  return { matrix, rank, undetermined };
}
