import type { SparsityPattern } from './ode';

/** A square system `r(x) = 0`. */
export interface NonlinearProblem {
  readonly size: number;
  /** False, or a result that is not finite, where it cannot be evaluated at `x`. */
  residuals(x: Float64Array, result: Float64Array): boolean;
  /**
   * The exact Jacobian at the point last given to `residuals`: in the order of `pattern` where there is one, else
   * dense by columns. Without it, or where it gives false, differences are taken.
   */
  jacobian?(result: Float64Array): boolean;
  /** Given for large systems, which are then factored as sparse. */
  readonly pattern?: SparsityPattern;
  /** Typical sizes of the unknowns. These three are read again at every solve. */
  readonly nominals: Float64Array;
  /** Bounds guide the search; a root just outside them is still a root. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The most that one iteration may change each unknown. */
  readonly maxSteps?: Float64Array;
}

/** Keeps its factored Jacobian from one solve to the next, and allocates nothing in a solve that goes well. */
export interface NonlinearSolver {
  /**
   * Improves the guess `x` in place. On success the last call of `residuals` was at the returned `x`.
   * `quick` is Newton with a line search, for trial steps; `thorough` goes on to a trust region and to homotopy.
   */
  solve(x: Float64Array, effort: 'quick' | 'thorough'): boolean;
  /** Makes the next solve start with a fresh Jacobian. */
  forgetJacobian(): void;
}
