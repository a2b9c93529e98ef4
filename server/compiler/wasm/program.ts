// What the WebAssembly back end takes and gives. It knows statements over numbered slots, and nothing of events or solvers.
import type { Diagnostic } from '../../../language/diagnostics';
import type { TypedFunction } from '../../../language/typed/function';
import type { Statement } from '../../../language/typed/statement';
import type { Externals } from '../../../language/typed/value';
import type { Variable } from '../../../language/typed/variable';

/**
 * Holds no `when`, `reinit`, or model, connection or clock built-in; `triggersEvents` is ignored.
 * A domain error such as `sqrt(-1)` gives NaN or an infinity; a bad subscript or a failed assertion throws.
 */
export interface Routine {
  readonly body: readonly Statement[];
  /** Run once or rarely, so that small code and quick compilation matter more than its speed. */
  readonly isCold?: boolean;
}

export interface Program {
  /** Each slot is one f64. A string or an external object is held as a handle; 0 is the empty string. */
  readonly slotCount: number;
  readonly slotOf: (variable: Variable) => number;
  readonly timeSlot: number;
  readonly routines: readonly Routine[];
  /** Callbacks from numbers to one number or none, each with `external.language` set to `host`. */
  readonly hostFunctions: readonly TypedFunction[];
}

export interface ProgramHost {
  /** In the order of `Program.hostFunctions`. They may run routines, and may throw. */
  readonly hostFunctions: readonly ((...args: number[]) => number | void)[];
  readonly externals: Externals;
  /** A failed assertion of level `warning`. One of level `error` is thrown as a `DiagnosticError` with code `assertion`. */
  warn(diagnostic: Diagnostic): void;
  terminate(message: string): void;
}

export interface ProgramInstance {
  /** Stays valid for the instance's life: the memory never grows. */
  readonly slots: Float64Array;
  /** In the order of `Program.routines`. After one has thrown, all may be called again. */
  readonly routines: readonly (() => void)[];
  stringAt(slot: number): string;
  setString(slot: number, value: string): void;
}
