import type { IntegratorStatistics, OdeProblem } from '../ode';
import { allFinite, copy } from '../vectors';

/** The problem's `f`, with the count of the work done on it. */
export class RightHandSide {
  readonly size: number;
  readonly statistics: IntegratorStatistics = {
    steps: 0,
    rejectedSteps: 0,
    evaluations: 0,
    jacobians: 0,
    factorizations: 0,
  };

  constructor(readonly problem: OdeProblem) {
    this.size = problem.states.length;
  }

  /** False where there is no finite result. */
  evaluate(time: number, states: Float64Array, result: Float64Array): boolean {
    return this.evaluateUnchecked(time, states, result) && allFinite(result);
  }

  /** For callers that take a norm of the result anyway, which shows whether it is finite. */
  evaluateUnchecked(time: number, states: Float64Array, result: Float64Array): boolean {
    const { problem } = this;
    this.statistics.evaluations++;
    if (states !== problem.states) copy(problem.states, states);
    if (!problem.evaluate(time)) return false;
    if (result !== problem.derivatives) copy(result, problem.derivatives);
    return true;
  }
}
