import { Matrix, solve } from 'ml-matrix';

const PADE_DEGREE = 7;

/** By scaling and squaring, with a diagonal Padé approximant. */
export function matrixExponential(matrix: Matrix): Matrix {
  const largestRow = Math.max(...Matrix.abs(matrix).sum('row'));
  const squarings = Math.max(0, Math.ceil(Math.log2(largestRow)) + 1);
  const scaled = Matrix.mul(matrix, 2 ** -squarings);
  let term = Matrix.eye(matrix.rows);
  const [numerator, denominator] = [term.clone(), term.clone()];
  for (let k = 1; k <= PADE_DEGREE; k++) {
    term = term.mmul(scaled).mul((PADE_DEGREE - k + 1) / (k * (2 * PADE_DEGREE - k + 1)));
    numerator.add(term);
    if (k % 2 === 0) denominator.add(term);
    else denominator.sub(term);
  }
  let result = solve(denominator, numerator);
  for (let count = 0; count < squarings; count++) result = result.mmul(result);
  return result;
}
