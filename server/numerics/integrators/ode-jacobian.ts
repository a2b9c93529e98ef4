import { DifferenceJacobian } from '../difference-jacobian';
import type { SparsityPattern } from '../ode';
import { findDenseRows, withDiagonal } from '../sparsity';
import { copy, irregular, weightedNorm } from '../vectors';
import type { RightHandSide } from './right-hand-side';

const RELATIVE_INCREMENT = Math.sqrt(Number.EPSILON);
/** A state near zero is shifted as if it had this share of its nominal value. */
const NOMINAL_SHARE = 0.1;
/** A Jacobian still holds while it predicts each row of a difference to within this share. */
const ALLOWED_DRIFT = 0.02;
const LEAP = 1e4;
const POWER_ITERATIONS = 8;
/** Products of such entries would be subnormal, which is very slow. */
const NEGLIGIBLE_SLOPE = 1e-60;

/** `∂f/∂x` by coloured differences. Its pattern has a full diagonal. */
export class OdeJacobian {
  readonly pattern: SparsityPattern;
  readonly diagonal: Int32Array;
  readonly values: Float64Array;
  exists = false;
  /** A difference across a jump is far too steep, and makes a wrong step look converged. */
  hasLeapt = false;
  private lastSize = 0;
  private readonly differences: DifferenceJacobian;
  /** Leaves out the dense rows, if there are any. They are often sums, whose slopes stay as they are. */
  private readonly sparseDifferences?: DifferenceJacobian;
  private readonly direction: Float64Array;
  private readonly product: Float64Array;
  private readonly magnitudes: Float64Array;
  private time = 0;

  constructor(private readonly rhs: RightHandSide) {
    const { states, derivatives } = rhs.problem;
    ({ pattern: this.pattern, diagonal: this.diagonal } = withDiagonal(rhs.problem.pattern()));
    this.values = new Float64Array(this.pattern.rows.length);
    this.direction = new Float64Array(rhs.size);
    this.product = new Float64Array(rhs.size);
    this.magnitudes = new Float64Array(rhs.size);
    const subject = {
      inputs: states,
      outputs: derivatives,
      evaluate: () => rhs.evaluate(this.time, states, derivatives),
    };
    this.differences = new DifferenceJacobian(this.pattern, subject);
    const isDense = findDenseRows(this.pattern);
    this.sparseDifferences =
      isDense && new DifferenceJacobian(this.pattern, subject, this.differences.increments, isDense);
  }

  /** In evaluations. */
  get cost(): number {
    return (this.sparseDifferences ?? this.differences).groups.length;
  }

  /** `slopes` is `f(time, states)`. */
  compute(time: number, states: Float64Array, slopes: Float64Array): boolean {
    this.time = time;
    this.rhs.statistics.jacobians++;
    this.chooseIncrements(states, slopes);
    const isRenewed = this.exists && this.sparseDifferences?.compute(states, slopes, this.values);
    this.exists =
      (isRenewed && this.stillHolds(time, states, slopes)) || this.differences.compute(states, slopes, this.values);
    let size = 0;
    for (let entry = 0; entry < this.values.length; entry++) size += Math.abs(this.values[entry]);
    this.hasLeapt = size > LEAP * this.lastSize;
    this.lastSize = size;
    return this.exists;
  }

  /** Tests it along one direction, with one evaluation. */
  stillHolds(time: number, states: Float64Array, slopes: Float64Array): boolean {
    const { direction, product, magnitudes } = this;
    const { states: shifted, derivatives } = this.rhs.problem;
    if (!this.exists) return false;
    this.chooseIncrements(states, slopes);
    for (let i = 0; i < states.length; i++) {
      shifted[i] = states[i] + this.differences.increments[i] * irregular(i);
      direction[i] = shifted[i] - states[i];
    }
    if (!this.rhs.evaluate(time, shifted, derivatives)) return false;
    this.multiply();
    for (let i = 0; i < states.length; i++) {
      const allowed = ALLOWED_DRIFT * magnitudes[i] + 100 * Number.EPSILON * Math.abs(slopes[i]);
      if (Math.abs(derivatives[i] - slopes[i] - product[i]) > allowed) return false;
    }
    return true;
  }

  /** An estimate of the largest magnitude of an eigenvalue, by power iteration. */
  spectralRadius(weights: Float64Array): number {
    const { direction, product } = this;
    let logGrowth = 0;
    for (let i = 0; i < direction.length; i++) direction[i] = irregular(i) / weights[i];
    for (let pass = -2; pass < POWER_ITERATIONS; pass++) {
      this.multiply();
      const growth = weightedNorm(product, weights);
      if (!(growth > 0)) return 0;
      if (pass >= 0) logGrowth += Math.log(growth);
      copy(direction, product);
      for (let i = 0; i < direction.length; i++) direction[i] /= growth;
    }
    return Math.exp(logGrowth / POWER_ITERATIONS);
  }

  /** `I - factor * J` */
  writeIterationMatrix(factor: number, result: Float64Array): void {
    const { values, diagonal } = this;
    for (let entry = 0; entry < values.length; entry++) {
      const value = values[entry];
      result[entry] = Math.abs(value) > NEGLIGIBLE_SLOPE ? -factor * value : 0;
    }
    for (let i = 0; i < diagonal.length; i++) result[diagonal[i]] += 1;
  }

  /** Each state is shifted the way it is heading, so that a kink behind it does not count. */
  private chooseIncrements(states: Float64Array, slopes: Float64Array): void {
    const { nominals } = this.rhs.problem;
    for (let i = 0; i < states.length; i++) {
      const size = RELATIVE_INCREMENT * Math.max(Math.abs(states[i]), NOMINAL_SHARE * nominals[i]);
      this.differences.increments[i] = slopes[i] < 0 ? -size : size;
    }
  }

  private multiply(): void {
    const { values, direction, product, magnitudes } = this;
    const { size, columnStarts, rows } = this.pattern;
    product.fill(0);
    magnitudes.fill(0);
    for (let column = 0; column < size; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        const term = values[entry] * direction[column];
        product[rows[entry]] += term;
        magnitudes[rows[entry]] += Math.abs(term);
      }
    }
  }
}
