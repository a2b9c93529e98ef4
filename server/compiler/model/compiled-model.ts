// A model that is ready to run. It is plain data, so that one translation can serve many workers.
// A "slot" is a position in the program's memory, and a "routine" a position in its list of routines.
import type { SourceRange } from '../../../language/diagnostics';
import type { Experiment, Origin } from '../../../language/flat/flat-model';
import type { SparsityPattern } from '../../numerics/ode';
import type { ResultVariable } from '../result-variable';
import type { CompiledProgram } from '../wasm/compile-program';

export interface SlotRange {
  readonly start: number;
  readonly count: number;
}

/** The width of the band in which a relation keeps its value, relative to its sides. */
export const HYSTERESIS = 1e-10;

/** The slots through which the run time steers the generated code. */
export interface ControlSlots {
  readonly time: number;
  readonly initial: number;
  readonly terminal: number;
  /** While it is 0, relations keep the value that they had at the last event. */
  readonly updatesRelations: number;
  /** The relative width of the band in which a relation keeps its value. */
  readonly hysteresis: number;
  /** While it is 1, a relation on `time` takes the value that it has just after this instant. */
  readonly looksAhead: number;
  /** From 0 for the simplified model to 1 for the actual one. */
  readonly homotopy: number;
  /** The position among the model's assertions of the last one that failed. */
  readonly failedAssertion: number;
}

/** Lists of routines, each run in order. */
export interface Passes {
  readonly parameters: readonly number[];
  /** Nominal values and bounds that depend on parameters. */
  readonly attributes: readonly number[];
  readonly startValues: readonly number[];
  /** The part of the initialization that does not depend on `homotopy`. */
  readonly initialization: readonly number[];
  /** Repeated for each step of the homotopy. */
  readonly homotopy: readonly number[];
  /** The rest of the initialization, with its assertions and other actions. */
  readonly afterHomotopy: readonly number[];
  /** The starts and intervals of `sample`. */
  readonly samples: readonly number[];
  readonly derivatives: readonly number[];
  /** What is watched at every step: margins, and what assertions, delays and state sets read. */
  readonly watched: readonly number[];
  /** After `watched`: the rest of the continuous variables. */
  readonly outputs: readonly number[];
  /** After `watched`: assertions, at points that are known to be on the solution. */
  readonly checks: readonly number[];
  /** The assertions whose outcome can change only at an event. */
  readonly eventChecks: readonly number[];
  /** Every variable, discrete ones too. */
  readonly event: readonly number[];
  /** The Jacobians of the state sets. */
  readonly stateSets: readonly number[];
}

/** The slots that hold a variable's attributes. */
export interface Scales {
  readonly nominals: Int32Array;
  readonly lower: Int32Array;
  readonly upper: Int32Array;
}

/**
 * The chain rule through a loop's steps, as operations `cells[target] += coefficient * cells[source]`.
 * Cell 0 holds 1, and the cells from 1 are the Jacobian's entries, in the order of `pattern`.
 */
export interface JacobianPlan {
  /** Computes the partial derivatives of each step and residual into `coefficients`. */
  readonly routine: number;
  readonly coefficients: SlotRange;
  /** Whether the coefficients can change between events. */
  readonly varies: boolean;
  readonly cellCount: number;
  /** Triples of target cell, coefficient slot and source cell. */
  readonly operations: Int32Array;
}

/** The discrete part of a loop, which is settled by repetition. */
export interface LoopSwitching {
  readonly relationsRoutine: number;
  readonly discreteRoutine: number;
  /** The slots of Boolean relations. */
  readonly relations: Int32Array;
  /** All slots that must settle. */
  readonly values: Int32Array;
}

export interface CompiledLoop {
  readonly unknowns: Int32Array;
  readonly scales: Scales;
  readonly residualRoutine: number;
  readonly residuals: SlotRange;
  readonly origins: readonly Origin[];
  readonly isLinear: boolean;
  /** Solved only before the run. Its unknowns may be states, which are the integrator's from then on. */
  readonly isInitial: boolean;
  readonly pattern: SparsityPattern;
  readonly jacobian?: JacobianPlan;
  readonly switching?: LoopSwitching;
}

export interface WatchedRelation {
  readonly text: string;
  readonly origin: Origin;
}

/** An `assert` outside functions, and the slots that its condition reads. */
export interface CompiledAssertion {
  readonly origin: Origin;
  readonly range: SourceRange;
  readonly reads: readonly number[];
}

export interface CompiledSample {
  readonly tick: number;
  readonly start: number;
  readonly interval: number;
  readonly origin: Origin;
}

export interface CompiledReinit {
  readonly state: number;
  readonly value: number;
  readonly isPending: number;
}

export interface CompiledDelay {
  readonly input: number;
  readonly delayTime: number;
  readonly maxDelay: number;
  readonly origin: Origin;
}

export interface CompiledTransport {
  readonly left: number;
  readonly right: number;
  readonly position: number;
  readonly movesRight: number;
  readonly initialPoints: Int32Array;
  readonly initialValues: Int32Array;
}

export interface CompiledStateSet {
  readonly candidates: Int32Array;
  readonly states: Int32Array;
  readonly selectors: Int32Array;
  /** By rows. */
  readonly jacobian: SlotRange;
}

/** A variable with `min`, `max` or a valid range. */
export interface CompiledBound {
  readonly name: string;
  /** The value is `factor * slots[slot] + offset`. */
  readonly slot: number;
  readonly factor: number;
  readonly offset: number;
  readonly isParameter: boolean;
  readonly lower: number;
  readonly upper: number;
  readonly nominal: number;
  readonly range?: SourceRange;
  /** Set for a valid range; it may be empty. */
  readonly comment?: string;
}

/** For each task of a pass, its equation and the slots that it writes and reads: what explains a failure. */
export interface Trace {
  readonly origins: readonly (Origin | undefined)[];
  readonly writeStarts: Int32Array;
  readonly writes: Int32Array;
  readonly readStarts: Int32Array;
  readonly reads: Int32Array;
}

export interface Tunable {
  readonly slot: number;
  /** For a parameter with a computed binding: the slot that switches the binding off. */
  readonly isSet?: number;
}

/** What a slot holds: a number that varies, a number fixed before or by initialization, a string, or nothing lasting. */
export const SlotKind = { variable: 0, parameter: 1, solvedParameter: 2, string: 3, scratch: 4 } as const;

export interface CompiledModel {
  readonly name: string;
  readonly range: SourceRange;
  readonly experiment: Experiment;
  readonly variables: readonly ResultVariable[];
  readonly stateNames: readonly string[];
  readonly inputNames: readonly string[];

  readonly program: CompiledProgram;
  readonly passes: Passes;
  /** The memory before a run: literal parameters, start values and attributes. */
  readonly initialSlots: Float64Array;
  readonly slotNames: readonly string[];
  readonly slotKinds: Uint8Array;
  readonly control: ControlSlots;
  readonly tunables: ReadonlyMap<string, Tunable>;
  readonly inputs: Int32Array;

  readonly states: SlotRange;
  readonly derivatives: SlotRange;
  readonly stateNominals: Int32Array;
  readonly pattern: SparsityPattern;
  readonly stateSets: readonly CompiledStateSet[];
  readonly loops: readonly CompiledLoop[];

  /** Each is negative once its relation no longer has the value that it holds. */
  readonly margins: SlotRange;
  readonly relations: readonly WatchedRelation[];
  /** The instants at which relations on `time` change. */
  readonly thresholds: SlotRange;
  readonly samples: readonly CompiledSample[];
  /** Pairs of a variable's slot and that of its `pre`. The first `discretePreCount` pairs must agree to end an event. */
  readonly pre: Int32Array;
  readonly discretePreCount: number;
  readonly assertions: readonly CompiledAssertion[];
  readonly reinits: readonly CompiledReinit[];
  readonly delays: readonly CompiledDelay[];
  readonly transports: readonly CompiledTransport[];
  readonly usesTerminal: boolean;

  readonly bounds: readonly CompiledBound[];
  /** Runs of slots, as pairs of start and end, that must hold finite numbers in every result row. */
  readonly finiteRuns: Int32Array;
  readonly traces: { readonly initialization: Trace; readonly running: Trace };
}
