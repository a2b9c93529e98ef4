// Runs and their variables, as the panel sees them. Values are in the variable's own unit.

/** `value * factor + offset` is in the unit `name`. */
export interface UnitChoice {
  readonly name: string;
  readonly factor: number;
  readonly offset: number;
}

/** `model` follows `displayUnit`. */
export const UNIT_SYSTEMS = ['model', 'si', 'metric', 'us'] as const;
export type UnitSystem = (typeof UNIT_SYSTEMS)[number];

export interface UnitOptions {
  /** The variable's own unit comes first. */
  readonly choices: readonly UnitChoice[];
  readonly preferred: Readonly<Record<UnitSystem, string>>;
}

export interface VariableInfo {
  readonly name: string;
  readonly description?: string;
  readonly kind: 'Real' | 'Integer' | 'Boolean' | 'enumeration';
  /** Of an enumeration. */
  readonly literals?: readonly string[];
  readonly isDiscrete: boolean;
  readonly isState: boolean;
  readonly units?: UnitOptions;
  readonly min?: number;
  readonly max?: number;
  /** Of a parameter. `structural` needs a new translation; `locked` is closed to the user's roles. */
  readonly access?: 'tunable' | 'structural' | 'locked' | 'final';
}

/** Lines and columns start at 1. The end is exclusive. */
export interface SourcePlace {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface RunProblem {
  readonly severity: 'error' | 'warning' | 'info';
  readonly code: string;
  readonly message: string;
  readonly place?: SourcePlace;
  /** The line at `place`. */
  readonly sourceLine?: string;
  readonly related?: readonly { readonly message: string; readonly place: SourcePlace }[];
  readonly time?: number;
  readonly variable?: string;
}

export const SOLVERS = ['auto', 'bdf', 'radau', 'rk45', 'euler', 'implicit-euler', 'rk4'] as const;

export interface ExperimentSettings {
  readonly startTime: number;
  readonly stopTime: number;
  readonly interval: number;
  readonly tolerance: number;
  readonly solver: (typeof SOLVERS)[number];
}

export interface SolverStatistics {
  readonly steps: number;
  readonly rejectedSteps: number;
  readonly evaluations: number;
  readonly jacobians: number;
  readonly factorizations: number;
  readonly timeEvents: number;
  readonly stateEvents: number;
  readonly limitingStates: readonly { readonly name: string; readonly share: number }[];
}

export type RunStatus = 'running' | 'paused' | 'finished' | 'terminated' | 'failed' | 'cancelled' | 'imported';

export interface RunInfo {
  readonly id: number;
  readonly name: string;
  readonly status: RunStatus;
  /** Later runs do not replace it. */
  readonly isKept: boolean;
  readonly isShown: boolean;
  readonly rowCount: number;
  /** The times of the first row, and of the end so far. */
  readonly span: readonly [number, number];
  /** Absent for an imported result. */
  readonly settings?: ExperimentSettings;
  readonly set: Readonly<Record<string, string>>;
  readonly problems: readonly RunProblem[];
  readonly statistics?: SolverStatistics;
  /** Wall seconds. `translate` is absent where the compiled model was used again. */
  readonly seconds: { readonly translate?: number; readonly simulate?: number };
  readonly logCount: number;
}

export interface SnapshotInfo {
  readonly id: number;
  readonly name: string;
  readonly time: number;
  /** Its run still exists. */
  readonly canRewind: boolean;
}

export const LOG_LEVELS = ['debug', 'info', 'warning', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogLine {
  readonly level: LogLevel;
  readonly time: number;
  readonly component: string;
  readonly message: string;
}

export interface CurveLayout {
  readonly name: string;
  readonly legend?: string;
  /** The user's choice, which outranks the unit system. */
  readonly unit?: string;
}

export interface PlotLayout {
  /** In an `xy` plot the first curve gives the x axis. */
  readonly kind: 'time' | 'xy' | 'spectrum' | 'table';
  readonly title?: string;
  readonly curves: readonly CurveLayout[];
  readonly isLogX?: boolean;
  readonly isLogY?: boolean;
}

export interface ModelInfo {
  readonly name: string;
  readonly description?: string;
  readonly equations: number;
  readonly states: number;
  /** Changes with each translation. */
  readonly revision: number;
  /** From the `figures` annotation, else the outputs, else the states. */
  readonly defaultPlots: readonly PlotLayout[];
}

/** The unit in which to show a variable. */
export function shownUnit({ units }: VariableInfo, system: UnitSystem, chosen?: string): UnitChoice {
  const named = (wanted?: string): UnitChoice | undefined => units?.choices.find(({ name }) => name === wanted);
  return named(chosen) ?? named(units?.preferred[system]) ?? { name: '', factor: 1, offset: 0 };
}
