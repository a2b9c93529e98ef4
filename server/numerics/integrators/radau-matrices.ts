// The linear systems of Radau IIA with three stages. With A the Butcher matrix, T⁻¹A⁻¹T is block diagonal, which splits
// Newton's system into a real one and a complex one; the latter is solved as a real one of twice the size.
import { createLinearSolver, type LinearSolver } from '../linear-solver';
import { patternOf } from '../sparsity';
import type { OdeJacobian } from './ode-jacobian';

/** T and T⁻¹, by rows. */
export const TRANSFORM = [
  0.09443876248897537, -0.14125529502095402, -0.030029194105147337, 0.25021312296533355, 0.2041293522937999,
  0.38294211275726187, 1.0, 1.0, 0.0,
];
export const INVERSE_TRANSFORM = [
  4.178718591551906, 0.32768282076106153, 0.523376445499449, -4.178718591551906, -0.32768282076106153,
  0.476623554500551, -0.5028726349457902, 2.5719269498556057, -0.5960392048282253,
];
/** T⁻¹A⁻¹T = [γ 0 0; 0 α -β; 0 β α] */
export const GAMMA = 3.6378342527444945;
export const ALPHA = 2.6810828736277545;
export const BETA = 3.0504301992474097;

export class RadauMatrices {
  /** `I - (h/γ) J` */
  readonly real: LinearSolver;
  /** `(α + iβ) I - h J`, with all real parts before all imaginary parts. */
  readonly complex: LinearSolver;

  constructor(private readonly jacobian: OdeJacobian) {
    const { size, columnStarts, rows } = jacobian.pattern;
    const columns = Array.from({ length: size }, (_, j) => [...rows.subarray(columnStarts[j], columnStarts[j + 1])]);
    this.real = createLinearSolver(jacobian.pattern);
    this.complex = createLinearSolver(
      patternOf([
        ...columns.map((column, j) => [...column, size + j]),
        ...columns.map((column, j) => [j, ...column.map((row) => size + row)]),
      ]),
    );
  }

  factor(step: number): boolean {
    const { jacobian } = this;
    const { size, columnStarts, rows } = jacobian.pattern;
    const { values } = this.complex;
    let [left, right] = [0, rows.length + size];
    for (let column = 0; column < size; column++) {
      values[right++] = -BETA;
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        values[left++] = values[right++] = (rows[entry] === column ? ALPHA : 0) - step * jacobian.values[entry];
      }
      values[left++] = BETA;
    }
    jacobian.writeIterationMatrix(step / GAMMA, this.real.values);
    return this.real.factor() && this.complex.factor();
  }
}
