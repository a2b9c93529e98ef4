/** The rows of each column of a sparse matrix, in compressed column form, rows ascending. */
export interface SparsityPattern {
  readonly size: number;
  readonly columnStarts: Int32Array;
  readonly rows: Int32Array;
}

/** `x' = f(t, x)`, evaluated in place so that no vector is copied on the way. */
export interface OdeProblem {
  /** The integrator writes a trial state here before it calls `evaluate`. */
  readonly states: Float64Array;
  /** Holds `f` after `evaluate`. It may hold NaN or an infinity, which counts as a failed evaluation. */
  readonly derivatives: Float64Array;
  /** False where the model cannot be evaluated at this point: the integrator then tries a smaller step. */
  evaluate(time: number): boolean;
  /** A state's absolute tolerance is the relative tolerance times this. Read again at every restart. */
  readonly nominals: Float64Array;
  /** Where the Jacobian can be nonzero. Asked for at most once. */
  pattern(): SparsityPattern;
}

export const SOLVER_NAMES = ['auto', 'bdf', 'radau', 'rk45', 'euler', 'implicit-euler', 'rk4'] as const;
export type SolverName = (typeof SOLVER_NAMES)[number];

export interface IntegratorOptions {
  readonly tolerance: number;
  /** The step of the fixed-step methods. */
  readonly fixedStep: number;
  readonly maxStep: number;
}

export interface IntegratorStatistics {
  steps: number;
  rejectedSteps: number;
  evaluations: number;
  jacobians: number;
  factorizations: number;
}

export type StepOutcome = 'accepted' | 'evaluation-failed' | 'no-convergence' | 'step-too-small';

export interface Integrator {
  /** Starts from `problem.states`. It is called after every event, so it is cheap and keeps what still helps. */
  restart(time: number): void;
  /** Takes one accepted step, retrying as needed. It never evaluates past `limit`, and lands on it exactly. */
  step(limit: number): StepOutcome;
  /** The end of the last accepted step. */
  readonly time: number;
  /** Writes the solution at a time within the last step to `problem.states`. */
  interpolate(time: number): void;
  readonly statistics: IntegratorStatistics;
  /** For each state, in how many sampled steps it had the largest error. */
  readonly limitingCounts: Uint32Array;
}
