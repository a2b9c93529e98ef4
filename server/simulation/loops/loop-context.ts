import type { DiagnosticError } from '../../../language/diagnostics';
import type { CompiledLoop, ControlSlots } from '../../compiler/model/compiled-model';

/** What the solvers of loops need from the model that they run in. */
export interface LoopContext {
  readonly slots: Float64Array;
  readonly routines: readonly (() => void)[];
  readonly control: ControlSlots;
  /** `quick` while the integrator tries a step, which it can shorten instead. */
  readonly effort: 'quick' | 'thorough';
  /** Asks the event for one more pass. False outside an event, and where it has been asked too often. */
  requestPass(): boolean;
  /** The loop has many solutions, and one of them was taken. */
  reportSingular(loop: CompiledLoop): void;
}

export type LoopFault = 'no-convergence' | 'singular' | 'no-consistent-switches';

export class LoopFailure extends Error {
  constructor(
    readonly loop: CompiledLoop,
    readonly fault: LoopFault,
    /** The unknowns and the residuals where the search ended. */
    readonly values: Float64Array,
    readonly residuals: Float64Array,
    /** What kept the equations from being evaluated at the first guess, if anything did. */
    readonly obstacle?: DiagnosticError,
  ) {
    super(fault);
  }
}
