// Solves the implicit equation of a multistep method: by Newton's method with an old Jacobian, or by plain iteration.
import { createLinearSolver, type LinearSolver } from '../linear-solver';
import type { StepOutcome } from '../ode';
import { allFinite } from '../vectors';
import type { Nordsieck } from './nordsieck';
import { OdeJacobian } from './ode-jacobian';
import type { RightHandSide } from './right-hand-side';

const MAX_ITERATIONS = 4;
/** The share of a step's allowed correction that the iteration may leave. The next prediction amplifies it a lot. */
const ITERATION_ERROR = 0.018;
const DIVERGENT_RATE = 0.9;
/** The factorization is kept while the step's coefficient stays within this factor of the one it was made for. */
const MAX_GAMMA_DRIFT = 1.35;
/** After so many steps in which its drift has cost an iteration, a new factorization is cheaper. */
const MAX_DRIFT_COSTS = 8;
/** A rate of convergence is trusted for so many steps, and a Jacobian is tested after so many, or more if it is dear. */
const RATE_LIFETIME = 15;
const JACOBIAN_LIFETIME = 30;

const MUST_BE_TESTED = 2 ** 29;

export class Corrector {
  /** Each change over the last one, as last measured. */
  rate = 1;
  /** The norm of the correction. */
  correctionNorm = 0;
  private jacobian?: OdeJacobian;
  private linear?: LinearSolver;
  /** Zero while there is no factorization. */
  private factoredGamma = 0;
  private jacobianAge = 0;
  private rateAge = 0;
  private driftCosts = 0;
  private mustRenew = true;

  constructor(
    private readonly rhs: RightHandSide,
    private readonly vectors: Nordsieck,
    /** Changes below this are rounding. */
    private readonly roundingLevel: number,
  ) {}

  /** The equations may have changed. */
  distrust(): void {
    this.jacobianAge = MUST_BE_TESTED;
    this.rate = 1;
  }

  /** After a failure: true if another try with a fresh Jacobian is worthwhile. */
  renewJacobian(): boolean {
    this.mustRenew = true;
    return this.jacobianAge > 1;
  }

  spectralRadius(): number {
    return this.jacobian?.exists ? this.jacobian.spectralRadius(this.vectors.weights) : Infinity;
  }

  /** Starts from the prediction. A correction of norm `allowed` just passes the error test. */
  solve(time: number, gamma: number, allowed: number, isNewton: boolean): StepOutcome {
    const { vectors, rhs } = this;
    if (!isNewton || ++this.rateAge > RATE_LIFETIME) this.rate = 1;
    for (let iteration = 0, lastChange = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (!rhs.evaluateUnchecked(time, vectors.states, vectors.slopes)) return 'evaluation-failed';
      if (!isNewton) vectors.applyDefect(gamma);
      else if (iteration > 0 || this.prepareMatrix(time, gamma)) this.takeNewtonStep(gamma);
      else return allFinite(vectors.slopes) ? 'no-convergence' : 'evaluation-failed';
      const change = vectors.norm;
      if (!(change < Infinity)) return allFinite(vectors.slopes) ? 'no-convergence' : 'evaluation-failed';
      this.correctionNorm = vectors.secondNorm;
      if (change <= this.roundingLevel && iteration === 0) return 'accepted';
      if (iteration > 0) {
        this.rate = Math.max(this.rate < 1 ? 0.3 * this.rate : 0, change / lastChange);
        this.rateAge = 0;
      }
      const rate = isNewton && iteration === 0 ? Math.max(this.rate, this.driftRate(gamma)) : this.rate;
      if (change * rate <= ITERATION_ERROR * allowed * (1 - rate)) return 'accepted';
      if (iteration > 0 && this.isNoise(change, allowed, isNewton)) return 'accepted';
      if (iteration > 1 ? rate > DIVERGENT_RATE : rate > 2) break;
      if (iteration === 0 && rate < 1 && isNewton && gamma !== this.factoredGamma) this.driftCosts++;
      lastChange = change;
    }
    return 'no-convergence';
  }

  /** Tiny changes that do not shrink are noise, unless a Jacobian that is out of date makes them look tiny. */
  private isNoise(change: number, allowed: number, isNewton: boolean): boolean {
    return change <= (isNewton && this.jacobianAge === 1 ? 1e-3 * allowed : this.roundingLevel);
  }

  /** The rate that stiff components have through the drift of gamma alone. */
  private driftRate(gamma: number): number {
    return Math.abs(gamma - this.factoredGamma) / (gamma + this.factoredGamma);
  }

  /** The factor is halfway between what stiff and other components need after a drift of gamma. */
  private takeNewtonStep(gamma: number): void {
    this.vectors.computeDefect(gamma);
    this.linear!.solve(this.vectors.change);
    this.vectors.applyChange(2 / (1 + gamma / this.factoredGamma));
  }

  private prepareMatrix(time: number, gamma: number): boolean {
    const { states, slopes } = this.vectors;
    const jacobian = (this.jacobian ??= new OdeJacobian(this.rhs));
    if (!this.mustRenew && this.jacobianAge++ >= (jacobian.hasLeapt ? 0 : JACOBIAN_LIFETIME + jacobian.cost)) {
      jacobian.hasLeapt = false;
      this.mustRenew = !jacobian.stillHolds(time, states, slopes);
      this.jacobianAge = 2;
    }
    if (this.mustRenew) {
      this.jacobianAge = 1;
      this.factoredGamma = 0;
      if (!allFinite(slopes) || !jacobian.compute(time, states, slopes)) return false;
      this.mustRenew = false;
    }
    const drift = gamma / this.factoredGamma;
    if (drift < MAX_GAMMA_DRIFT && drift > 1 / MAX_GAMMA_DRIFT && this.driftCosts < MAX_DRIFT_COSTS) return true;
    this.driftCosts = 0;
    const linear = (this.linear ??= createLinearSolver(jacobian.pattern));
    jacobian.writeIterationMatrix(gamma, linear.values);
    this.rhs.statistics.factorizations++;
    this.rate = 1;
    this.factoredGamma = linear.factor() ? gamma : 0;
    return this.factoredGamma > 0;
  }
}
