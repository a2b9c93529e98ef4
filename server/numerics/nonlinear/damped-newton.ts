// Newton's method with Deuflhard's natural monotonicity test: a step is good when the next correction, computed with
// the same Jacobian, is shorter. That needs no scaling of the residuals, whose units are unknown.
import { createLinearSolver, type LinearSolver } from '../linear-solver';
import { copy, weightedNorm } from '../vectors';
import type { EquationSystem } from './equation-system';

/** Corrections are measured against an unknown's value, or this share of its nominal value if that is more. */
const NOMINAL_SHARE = 1e-3;
/** Tight, because difference quotients of the integrator look through the solution. */
const ACCURACY = 1e-11;
const ROUNDING_LEVEL = 1e-14;
/** A correction this short, which not even a fresh Jacobian can shorten, is noise in the residuals. */
const NOISE_LEVEL = 1e-6;
/** An old Jacobian is kept while each correction is at most this share of the last. */
const GOOD_CONTRACTION = 0.03;
const STAGNATION = 0.8;
const LEAST_DAMPING = 1e-12;

export type NewtonOutcome = 'solved' | 'singular' | 'stuck' | 'cannot-evaluate';

export class DampedNewton {
  hasJacobian = false;
  private readonly linear: LinearSolver;
  private readonly residuals: Float64Array;
  private readonly correction: Float64Array;
  private readonly trial: Float64Array;
  private readonly trialResiduals: Float64Array;
  private readonly nextCorrection: Float64Array;
  private readonly weights: Float64Array;

  constructor(private readonly system: EquationSystem) {
    const vector = (): Float64Array => new Float64Array(system.size);
    this.linear = createLinearSolver(system.pattern);
    [this.residuals, this.correction, this.trial] = [vector(), vector(), vector()];
    [this.trialResiduals, this.nextCorrection, this.weights] = [vector(), vector(), vector()];
  }

  /** Without `isMonotone`, every step that can be evaluated is taken, which may leap out of a false valley. */
  solve(x: Float64Array, maxIterations: number, isMonotone = true): NewtonOutcome {
    const { system, residuals, correction } = this;
    if (!system.evaluate(x, residuals)) return 'cannot-evaluate';
    if (residuals.every(isZero)) return 'solved';
    if (this.hasJacobian) this.correct(residuals, correction);
    for (let iteration = 0; iteration < maxIterations; iteration++) {
      const isFresh = !this.hasJacobian;
      if (isFresh && !this.refreshJacobian(x)) return 'singular';
      this.weigh(x);
      const length = weightedNorm(correction, this.weights);
      if (!isFresh && length <= ROUNDING_LEVEL) return 'solved';
      if (!(length < Infinity)) {
        this.hasJacobian = false;
        if (isFresh) return 'singular';
        continue;
      }
      const nextLength = this.tryStep(x, 1);
      const isAccurate = isFresh ? length <= ACCURACY : nextLength <= ACCURACY && nextLength <= 0.5 * length;
      if (nextLength < length * (isFresh ? 1 : 0.5) || ((isAccurate || !isMonotone) && nextLength < Infinity)) {
        this.acceptTrial(x);
        // At a multiple root, a Jacobian from differences is too steep, and the corrections hardly shrink.
        const isAtLimit = nextLength <= ACCURACY || (isMonotone && nextLength > STAGNATION * length);
        if (isAccurate || (isFresh && length <= NOISE_LEVEL && isAtLimit)) return 'solved';
        this.hasJacobian = isMonotone && nextLength <= GOOD_CONTRACTION * length;
        if (residuals.every(isZero)) return 'solved';
      } else if (!isFresh) {
        this.hasJacobian = false;
        if (!system.evaluate(x, residuals)) return 'stuck';
      } else if (length <= NOISE_LEVEL) {
        return system.evaluate(x, residuals) ? 'solved' : 'stuck';
      } else {
        this.hasJacobian = false;
        if (!this.searchLine(x, length, nextLength)) return 'stuck';
      }
    }
    this.hasJacobian = false;
    return 'stuck';
  }

  private refreshJacobian(x: Float64Array): boolean {
    this.hasJacobian = this.system.jacobian(x, this.residuals, this.linear.values) && this.linear.factor();
    if (this.hasJacobian) this.correct(this.residuals, this.correction);
    return this.hasJacobian;
  }

  private weigh(x: Float64Array): void {
    const { nominals } = this.system.problem;
    for (let i = 0; i < x.length; i++) this.weights[i] = 1 / (Math.abs(x[i]) + NOMINAL_SHARE * nominals[i]);
  }

  private correct(residuals: Float64Array, correction: Float64Array): void {
    copy(correction, residuals);
    this.linear.solve(correction);
  }

  /** The length of the correction that would follow; infinite where the step cannot be evaluated. */
  private tryStep(x: Float64Array, damping: number): number {
    const { system, trial, correction } = this;
    for (let i = 0; i < x.length; i++) trial[i] = system.moved(x, i, -damping * correction[i]);
    if (!system.evaluate(trial, this.trialResiduals)) return Infinity;
    this.correct(this.trialResiduals, this.nextCorrection);
    return weightedNorm(this.nextCorrection, this.weights);
  }

  private acceptTrial(x: Float64Array): void {
    copy(x, this.trial);
    copy(this.residuals, this.trialResiduals);
    copy(this.correction, this.nextCorrection);
  }

  /** Far from the root, unknowns near zero must not dominate the test, so it weighs by full nominal values. */
  private searchLine(x: Float64Array, length: number, nextLength: number): boolean {
    const { weights } = this;
    const overshoot = nextLength / length;
    for (let i = 0; i < x.length; i++) weights[i] = 1 / this.system.scaleOf(x, i);
    length = weightedNorm(this.correction, weights);
    let ratio = overshoot < Infinity ? weightedNorm(this.nextCorrection, weights) / length : Infinity;
    for (let damping = 1; !(ratio <= 1 - 0.1 * damping);) {
      damping *= ratio > 100 ? 0.1 : 0.5;
      if (damping < LEAST_DAMPING) return false;
      ratio = this.tryStep(x, damping) / length;
    }
    this.acceptTrial(x);
    return true;
  }
}

function isZero(value: number): boolean {
  return value === 0;
}
