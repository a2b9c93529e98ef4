// What goes into a run and what comes out of it.
import type { Diagnostic } from '../../language/diagnostics';
import type { IntegratorStatistics, SolverName } from '../numerics/ode';
import type { RunExternals } from './external/create-externals';

export interface RunSettings {
  readonly startTime: number;
  readonly stopTime: number;
  readonly interval: number;
  readonly tolerance: number;
  readonly solver: SolverName;
}

export type LogLevel = 'debug' | 'info' | 'warning' | 'error';

export interface LogEntry {
  readonly level: LogLevel;
  readonly time: number;
  /** The instance path; empty for the model itself and for the solver. */
  readonly component: string;
  readonly message: string;
}

export interface RunHost {
  readonly externals: RunExternals;
  /** Without it, no log entry is even built. */
  readonly log?: (entry: LogEntry) => void;
  /** Called between steps. It may throw, and a later `advanceTo` then continues the run. */
  readonly checkpoint?: (time: number) => void;
}

/** A top-level input over time. The integrator stops at each breakpoint, where the value or its slope may jump. */
export interface InputSignal {
  /** `piece` counts the breakpoints passed so far, which decides the side at a jump. */
  valueAt(time: number, piece: number): number;
  readonly breakpoints: readonly number[];
}

/** Called at each output point, and before and after each event. `slots` is live memory: copy what you keep. */
export type RowListener = (time: number, slots: Float64Array) => void;

export interface RunStatistics extends IntegratorStatistics {
  timeEvents: number;
  stateEvents: number;
  /** The states that most often had the largest error, with their share of the steps. */
  limitingStates: { name: string; share: number }[];
}

/** A diagnostic of a run, with when it arose and, for `out-of-range`, the variable. */
export interface RunDiagnostic extends Diagnostic {
  readonly time?: number;
  readonly variable?: string;
  /** The path of the instance whose assertion failed. */
  readonly component?: string;
}

/** `ready`: the run can go on. `terminated`: the model called `terminate`. `failed`: the diagnostics say why. */
export type RunStatus = 'ready' | 'finished' | 'terminated' | 'failed';

/** All that is needed to continue a run, by variable name, as JSON data. */
export interface RunState {
  readonly time: number;
  readonly parameters: Readonly<Record<string, number>>;
  readonly values: Readonly<Record<string, number | string>>;
  /** The past of each `delay` and `spatialDistribution`, in the model's order; then any memory of impure functions. */
  readonly histories: readonly (readonly number[])[];
}

/** One instance of a compiled model. It can run many times. Faults of the model become diagnostics, not exceptions. */
export interface Simulation {
  /** Takes effect at the next `initialize`; undefined gives the parameter back to its binding. It must be tunable. */
  setParameter(name: string, value: number | undefined): void;
  /** A number takes effect at the next evaluation. An input that is never set keeps its start value. */
  setInput(name: string, signal: number | InputSignal): void;
  /** Solves the initialization problem, or continues from `state`, and gives the first row. */
  initialize(settings: RunSettings, onRow?: RowListener, state?: RunState): RunStatus;
  /** Integrates to exactly `time`, at most the stop time. Only output points and events give rows. */
  advanceTo(time: number): RunStatus;
  readonly time: number;
  /** The value of any variable in `CompiledModel.variables`, after `initialize`, `advanceTo` or `evaluateAt`. */
  value(name: string): number;
  /** In the order of `CompiledModel.stateNames`. */
  readonly states: Float64Array;
  readonly derivatives: Float64Array;
  readonly nominals: Float64Array;
  /**
   * For steady states and linearization, after `initialize`: computes parameters and variables anew for these states,
   * at the current time. With `settleEvents` relations and discrete variables follow; without, they are held.
   * False where the model cannot be evaluated there.
   */
  evaluateAt(states: ArrayLike<number>, settleEvents: boolean): boolean;
  saveState(): RunState;
  /** Of the current run. */
  readonly diagnostics: readonly RunDiagnostic[];
  statistics(): RunStatistics;
}
