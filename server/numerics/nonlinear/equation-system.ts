import { DifferenceJacobian } from '../difference-jacobian';
import type { NonlinearProblem } from '../nonlinear-problem';
import type { SparsityPattern } from '../ode';
import { fullPattern } from '../sparsity';
import { allFinite } from '../vectors';

const RELATIVE_INCREMENT = Math.sqrt(Number.EPSILON);
/** A difference below this share of its residual has hardly a correct digit. */
const LOST_SHARE = 1e-13;
const WIDENING = 1e4;
const MAX_WIDENINGS = 2;

/** A nonlinear problem as the search methods see it: always with a Jacobian, and with an optional homotopy term. */
export class EquationSystem {
  readonly size: number;
  readonly pattern: SparsityPattern;
  /** Subtracted from the residuals. */
  offset?: Float64Array;
  private differences?: DifferenceJacobian;

  constructor(readonly problem: NonlinearProblem) {
    this.size = problem.size;
    this.pattern = problem.pattern ?? fullPattern(problem.size);
  }

  evaluate(x: Float64Array, residuals: Float64Array): boolean {
    const { offset } = this;
    if (!this.problem.residuals(x, residuals)) return false;
    if (offset) for (let i = 0; i < offset.length; i++) residuals[i] -= offset[i];
    return allFinite(residuals);
  }

  /** `evaluate` was last called at `x`, and gave `residuals`. Afterwards it may have been called elsewhere. */
  jacobian(x: Float64Array, residuals: Float64Array, result: Float64Array): boolean {
    if (this.problem.jacobian?.(result)) return true;
    const differences = (this.differences ??= this.createDifferences());
    for (let i = 0; i < x.length; i++) {
      const increment = RELATIVE_INCREMENT * this.scaleOf(x, i);
      differences.increments[i] = x[i] + increment > this.problem.upper[i] ? -increment : increment;
    }
    if (!differences.compute(x, residuals, result)) return false;
    for (let round = 0; round < MAX_WIDENINGS && this.widenLostIncrements(residuals, result); round++) {
      const narrow = result.slice();
      if (differences.compute(x, residuals, result)) continue;
      result.set(narrow);
      break;
    }
    return true;
  }

  /** An unknown far below its true size, such as a derivative that starts at 0, moves no residual beyond its rounding. */
  private widenLostIncrements(residuals: Float64Array, jacobian: Float64Array): boolean {
    const { columnStarts, rows } = this.pattern;
    const { increments } = this.differences!;
    let isAnyLost = false;
    for (let column = 0; column < this.size; column++) {
      let isLost = columnStarts[column] < columnStarts[column + 1];
      for (let entry = columnStarts[column]; isLost && entry < columnStarts[column + 1]; entry++) {
        isLost = Math.abs(jacobian[entry] * increments[column]) <= LOST_SHARE * Math.abs(residuals[rows[entry]]);
      }
      if (isLost) increments[column] *= WIDENING;
      isAnyLost ||= isLost;
    }
    return isAnyLost;
  }

  scaleOf(x: Float64Array, i: number): number {
    return Math.max(Math.abs(x[i]), this.problem.nominals[i]);
  }

  /** A move stops at a bound; only a later one may leave from there. */
  moved(x: Float64Array, i: number, change: number): number {
    const { lower, upper, maxSteps } = this.problem;
    const target = x[i] + (maxSteps ? Math.max(-maxSteps[i], Math.min(maxSteps[i], change)) : change);
    if (target < lower[i] && x[i] > lower[i]) return lower[i];
    return target > upper[i] && x[i] < upper[i] ? upper[i] : target;
  }

  private createDifferences(): DifferenceJacobian {
    const [inputs, outputs] = [new Float64Array(this.size), new Float64Array(this.size)];
    return new DifferenceJacobian(this.pattern, { inputs, outputs, evaluate: () => this.evaluate(inputs, outputs) });
  }
}
