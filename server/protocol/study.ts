// The results of studies, as JSON data (docs/studies.md). Numbers are in the units of the model's variables.
// A number that does not exist is null.

export const STUDY_KINDS = [
  'steady',
  'sweep',
  'sensitivity',
  'linearize',
  'estimate',
  'optimize',
  'surrogate',
] as const;
export type StudyKind = (typeof STUDY_KINDS)[number];

/** Of study files, and of stored results. */
export const STUDY_FORMAT_VERSION = 1;

export type Values = Record<string, number>;
/** By rows. */
export type NumberTable = number[][];

export interface Curves {
  readonly times: number[];
  readonly values: Record<string, number[]>;
}

interface ResultOf<Kind extends StudyKind> {
  readonly version: number;
  readonly kind: Kind;
  readonly model: string;
  /** Of the names in the result that have one. */
  readonly units: Record<string, string>;
}

export interface SteadyResult extends ResultOf<'steady'> {
  /** The free parameters, and the outputs; without `outputs`, all public variables. */
  readonly values: Values;
  readonly unknowns: { name: string; role: 'state' | 'free'; start: number; value: number }[];
  /** `scaled` is `value` over `reference`. */
  readonly residuals: { equation: string; value: number; reference: number; scaled: number }[];
  /** The solved points of a continuation; `share` runs from 0 to 1. */
  readonly path?: { share: number; values: Values }[];
}

export interface SweepRun {
  /** The position in the whole sweep, from 0. */
  readonly index: number;
  readonly set: Values;
  /** Absent where the run failed; `error` then says why. */
  readonly values?: Values;
  readonly error?: string;
  /** Kept for at most 100 runs, spread evenly over the sweep. */
  readonly curves?: Curves;
}

export interface SampleStatistics {
  readonly count: number;
  readonly mean: number;
  readonly standardDeviation: number | null;
  readonly min: number;
  readonly percentile5: number;
  readonly median: number;
  readonly percentile95: number;
  readonly max: number;
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface SweepResult extends ResultOf<'sweep'> {
  readonly parameters: string[];
  readonly outputs: string[];
  readonly isRandom: boolean;
  /** The number of runs in the whole sweep. */
  readonly total: number;
  readonly failed: number;
  readonly runs: SweepRun[];
  readonly statistics: Record<string, SampleStatistics>;
  /** The same for all shards of one study of one model. */
  readonly fingerprint: string;
  readonly shard?: Shard;
}

export interface SensitivityResult extends ResultOf<'sensitivity'> {
  /** Of the parameters and the outputs. */
  readonly values: Values;
  /** These three are by output, then by parameter. */
  readonly sensitivities: Record<string, Values>;
  readonly errors: Record<string, Values>;
  /** The sensitivity times the parameter's value, or times its nominal value where that is 0. */
  readonly scaled: Record<string, Values>;
  /** The scaled sensitivities over time: by output, a curve for each parameter. */
  readonly curves?: Record<string, Curves>;
}

export interface ChannelResponse {
  readonly input: string;
  readonly output: string;
  /** At `frequencies`, as a ratio and in degrees. */
  readonly magnitude: number[];
  readonly phase: number[];
  /** At `times`. */
  readonly step: number[];
}

export interface LinearizationResult extends ResultOf<'linearize'> {
  readonly at: 'steady' | number;
  readonly states: string[];
  readonly inputs: string[];
  readonly outputs: string[];
  readonly operatingPoint: { states: number[]; derivatives: number[]; inputs: number[]; outputs: number[] };
  readonly A: NumberTable;
  readonly B: NumberTable;
  readonly C: NumberTable;
  readonly D: NumberTable;
  readonly eigenvalues: { real: number; imaginary: number }[];
  /** `exp(A * transitionTime)` */
  readonly transition: NumberTable;
  readonly transitionTime: number;
  /** Absent where A is singular. The indices need a square gain; the first two a regular one. */
  readonly gain?: NumberTable;
  readonly relativeGain?: NumberTable;
  readonly niederlinski?: number;
  readonly morari?: number;
  /** Frequencies are in rad/s. */
  readonly responses: { frequencies: number[]; times: number[]; channels: ChannelResponse[] };
}

export interface Fit {
  readonly experiment: string;
  readonly variable: string;
  /** What `x` is: `time`, or for a steady experiment its one setting, or `row`. */
  readonly abscissa: string;
  readonly x: number[];
  readonly measured: number[];
  readonly fitted: number[];
  /** Measured less fitted, times the root of the weight. */
  readonly residuals: number[];
  /** The fitted model between the measurements. */
  readonly curve?: { x: number[]; y: number[] };
}

export interface EstimationResult extends ResultOf<'estimate'> {
  readonly method: 'least-squares' | 'maximum-likelihood';
  /** The order of the rows and columns of `correlation`. */
  readonly parameters: string[];
  readonly values: Values;
  readonly standardErrors: Record<string, number | null>;
  readonly confidence: number;
  readonly confidenceIntervals: Record<string, [number, number] | null>;
  readonly correlation: (number | null)[][];
  /** The weighted sum of squares. */
  readonly objective: number;
  readonly measurements: number;
  readonly degreesOfFreedom: number;
  readonly iterations: number;
  /** Groups of parameters that the data cannot tell apart. A group of one has no effect on the fit. */
  readonly indistinguishable: string[][];
  readonly atBounds: string[];
  /** For maximum likelihood: each variable's variance is `factor * |measurement| ^ power`. */
  readonly variances?: Record<string, { factor: number; power: number }>;
  readonly logLikelihood?: number;
  readonly fits: Fit[];
}

export interface ConstraintResult {
  readonly constraint: string;
  readonly kind: 'require' | 'always' | 'bound';
  /** The left side less the right; for a path constraint, where it is tightest. */
  readonly value: number;
  readonly isActive: boolean;
  /** How much the optimal objective grows for each unit by which the right side grows. */
  readonly multiplier: number;
  readonly time?: number;
}

export interface OptimizationResult extends ResultOf<'optimize'> {
  readonly method: 'sqp' | 'nelder-mead';
  readonly objective: number;
  /** The free parameters and the outputs. */
  readonly values: Values;
  readonly finalTime?: number;
  /** A value for each element of a constant control, and for each node of a linear one. */
  readonly controls: Record<string, number[]>;
  /** The nodes of each control, from the start to the final time. */
  readonly controlTimes: Record<string, number[]>;
  /** Bounds are listed only where they are active. */
  readonly constraints: ConstraintResult[];
  readonly history: { objective: number; violation: number }[];
  readonly evaluations: number;
  readonly curves?: Curves;
}

export interface CrossValidation {
  /** Of the errors when each sample in turn is left out. `relative` is `rootMeanSquare` over the output's spread. */
  readonly rootMeanSquare: number;
  readonly relative: number;
  readonly largest: number;
  readonly actual: number[];
  readonly predicted: number[];
}

export interface SurrogateResult extends ResultOf<'surrogate'> {
  readonly name: string;
  /** Modelica text, and the file that holds it. */
  readonly block: string;
  readonly file?: string;
  readonly inputs: string[];
  readonly outputs: string[];
  readonly samples: number;
  readonly crossValidation: Record<string, CrossValidation>;
}

export type StudyResult =
  | SteadyResult
  | SweepResult
  | SensitivityResult
  | LinearizationResult
  | EstimationResult
  | OptimizationResult
  | SurrogateResult;

export interface StudyProgress {
  readonly message: string;
  /** Absent where the amount of work is not known. */
  readonly done?: number;
  readonly total?: number;
}
