// Between the session, which keeps results, and the engine, which computes them in a thread that may be ended.
import type { ModelTarget, RunRequest, SourceEdit, Sources } from '../protocol/panel';
import type {
  ExperimentSettings,
  LogLine,
  ModelInfo,
  RunProblem,
  RunStatus,
  SolverStatistics,
  SourcePlace,
} from '../protocol/results';
import type { RunState } from '../simulation/run';
import type { Catalog, RowChunk } from './catalog';

/** Positions in the integers that both threads share. The engine looks at them in the middle of its work. */
export const SHARED = { order: 0, chunksOnTheWay: 1, length: 2 } as const;
export const ORDER = { proceed: 0, pause: 1, cancel: 2 } as const;

export interface TranslationOutcome {
  readonly isReady: boolean;
  readonly problems: readonly RunProblem[];
  /** Absent where the compiled model still serves, or there is none. */
  readonly fresh?: { readonly model: Omit<ModelInfo, 'revision'>; readonly catalog: Catalog; readonly seconds: number };
}

export interface RunJob extends Omit<RunRequest, 'from'> {
  readonly state?: RunState;
}

export interface RunStart {
  readonly settings: ExperimentSettings;
  readonly time: number;
  readonly constants: Float64Array;
}

export interface RunProgress {
  readonly time: number;
  readonly chunk?: RowChunk;
  readonly log: readonly LogLine[];
}

export interface RunEnd {
  readonly status: Exclude<RunStatus, 'running' | 'imported'>;
  readonly problems: readonly RunProblem[];
  readonly statistics?: SolverStatistics;
  readonly seconds: number;
}

export interface EngineApi {
  translate(job: { target: ModelTarget; sources: Sources; set: RunRequest['set'] }): TranslationOutcome;
  /** Runs until the end, or until it is ordered to pause or cancel. */
  start(job: RunJob): RunEnd;
  resume(): RunEnd;
  /** Of the latest run. */
  stateAt(time: number): RunState;
  declarationOf(name: string): SourcePlace | undefined;
  editFor(change: { name: string; text: string; sources: Sources }): SourceEdit;
}

export interface EngineListener {
  started(start: RunStart): void;
  progressed(progress: RunProgress): void;
  printed(text: string): void;
}
