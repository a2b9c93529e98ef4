import type { Vector } from './arrays';

export interface Unknowns {
  readonly start: Vector;
  readonly lower: Vector;
  readonly upper: Vector;
  /** Typical sizes. */
  readonly scales: Vector;
  /** The most that one iteration may change each. */
  readonly maxSteps: Vector;
}

export interface ConstrainedProblem extends Unknowns {
  /** The objective, then the constraints, each of which must be zero or at least zero. Undefined if there are none. */
  evaluate(x: Vector): Vector | undefined;
  /** `reference` is a constraint's typical size. Default: what typical changes of the unknowns do to it. */
  readonly constraints: readonly { readonly isEquality: boolean; readonly reference?: number }[];
  /** The relative error of the values. */
  readonly noise: number;
  readonly maxIterations: number;
  onIteration?(objective: number, violation: number): void;
}

export type OptimizerOutcome =
  'solved' | 'iteration-limit' | 'infeasible' | 'stalled' | 'unbounded' | 'cannot-evaluate';

export interface Optimum {
  readonly outcome: OptimizerOutcome;
  readonly x: Vector;
  readonly values: Vector;
  /** The objective's gradient is the sum of the constraints' gradients times these, and of `boundMultipliers`. */
  readonly multipliers: Vector;
  readonly boundMultipliers: Vector;
  /** By how much each constraint may miss zero and still count as met. */
  readonly tolerances: Vector;
}

/** An unknown that has grown to this many times its typical size is running away. */
export const RUNAWAY = 1e12;

export function violationsOf({ constraints }: ConstrainedProblem, values: Vector): number[] {
  return constraints.map(({ isEquality }, i) => (isEquality ? Math.abs(values[i + 1]) : Math.max(0, -values[i + 1])));
}
