// What a study file holds. syntaxes/study.schema.json says the same, with descriptions, and docs/studies.md explains it.
import type { SolverName } from '../../numerics/ode';

/** A number, or text such as `"36 km/h"`. */
export type Quantity = number | string;
/** An equation or inequality, perhaps with the typical size of its sides. */
export type Constraint = string | { readonly equation: string; readonly reference?: Quantity };
export type Settings = Readonly<Record<string, Quantity | boolean>>;

export interface Experiment {
  readonly startTime?: Quantity;
  readonly stopTime?: Quantity;
  readonly interval?: Quantity;
  readonly tolerance?: Quantity;
  readonly solver?: SolverName;
}

interface StudyOf<Kind> {
  readonly version?: number;
  readonly kind: Kind;
  readonly description?: string;
  readonly file?: string;
  readonly model?: string;
  readonly set?: Settings;
  readonly experiment?: Experiment;
}

interface Observed {
  /** `"steady"`, or a time. */
  readonly at?: Quantity;
  readonly outputs?: readonly string[];
}

export interface Bounded {
  readonly start?: Quantity;
  readonly min?: Quantity;
  readonly max?: Quantity;
  readonly maxStep?: Quantity;
}

export interface SteadyStudy extends StudyOf<'steady'> {
  readonly free?: Readonly<Record<string, Bounded>>;
  readonly require?: readonly Constraint[];
  readonly design?: readonly string[];
  readonly continuation?: Readonly<Record<string, Quantity | { readonly from?: Quantity; readonly to: Quantity }>>;
  readonly outputs?: readonly string[];
}

export type GridAxis =
  | readonly (Quantity | boolean)[]
  | { readonly from: Quantity; readonly to: Quantity; readonly count: number; readonly spacing?: 'linear' | 'log' };

export type DistributionName = 'uniform' | 'normal' | 'logUniform' | 'logNormal' | 'triangular';

export interface Sampled extends Observed {
  readonly grid?: Readonly<Record<string, GridAxis>>;
  readonly random?: Readonly<Record<string, Partial<Record<DistributionName, readonly Quantity[]>>>>;
  readonly samples?: number;
  readonly seed?: number;
  readonly sampling?: 'monte-carlo' | 'latin-hypercube';
  readonly outputs: readonly string[];
}

export interface SweepStudy extends StudyOf<'sweep'>, Sampled {}

export interface SurrogateStudy extends StudyOf<'surrogate'>, Sampled {
  readonly from?: string;
  readonly block?: { readonly name?: string; readonly file?: string };
}

export interface SensitivityStudy extends StudyOf<'sensitivity'>, Observed {
  readonly parameters: readonly string[];
  readonly outputs: readonly string[];
  readonly accuracy?: number;
}

export interface LinearizationStudy extends StudyOf<'linearize'>, Observed {
  readonly inputs?: readonly string[];
  readonly transitionTime?: Quantity;
}

export interface Measurement {
  readonly file: string;
  readonly name?: string;
  readonly at?: 'steady';
  readonly set?: Settings;
  readonly experiment?: Experiment;
  readonly columns?: Readonly<Record<string, string | null>>;
  readonly weights?: Readonly<Record<string, number>>;
  readonly weight?: number;
  readonly interpolation?: 'linear' | 'constant';
}

export interface EstimationStudy extends StudyOf<'estimate'> {
  readonly free: Readonly<Record<string, Bounded>>;
  readonly data: readonly Measurement[];
  readonly method?: 'least-squares' | 'maximum-likelihood';
  readonly power?: number;
  readonly confidence?: number;
  readonly maxIterations?: number;
}

export interface Control extends Pick<Bounded, 'min' | 'max'> {
  readonly shape?: 'constant' | 'linear';
  readonly elements?: number;
  readonly start?: Quantity | readonly Quantity[];
}

export interface OptimizationStudy extends StudyOf<'optimize'>, Observed {
  readonly minimize?: string;
  readonly maximize?: string;
  readonly free?: Readonly<Record<string, Bounded>>;
  readonly controls?: Readonly<Record<string, Control>>;
  readonly finalTime?: Omit<Bounded, 'maxStep'>;
  readonly require?: readonly Constraint[];
  readonly always?: readonly Constraint[];
  readonly method?: 'sqp' | 'nelder-mead';
  readonly maxIterations?: number;
}

export type Study =
  | SteadyStudy
  | SweepStudy
  | SensitivityStudy
  | LinearizationStudy
  | EstimationStudy
  | OptimizationStudy
  | SurrogateStudy;
