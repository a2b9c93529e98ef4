// What the simulation panel, the extension and the worker say to each other.
// The worker keeps the results; the panel asks only for what it draws.
import type { Report } from './chart';
import type {
  ExperimentSettings,
  LogLevel,
  LogLine,
  ModelInfo,
  PlotLayout,
  RunInfo,
  RunProblem,
  SnapshotInfo,
  SourcePlace,
  UnitSystem,
  VariableInfo,
} from './results';

/** `file` is a path, or the URI of a document that has no file. */
export interface ModelTarget {
  readonly name: string;
  readonly file: string;
}

/** What the editor knows and the disk does not. */
export interface Sources {
  readonly options: {
    readonly libraryPaths: readonly string[];
    readonly workspaceFolders: readonly string[];
    readonly units: 'off' | 'warn' | 'strict';
    readonly convertUnits: boolean;
    readonly trusted: boolean;
    readonly roles: readonly (readonly string[])[];
  };
  /** Texts by file. */
  readonly unsaved: Readonly<Record<string, string>>;
}

export interface RunRequest {
  /** By parameter: a number with or without a unit, an enumeration's literal, or a Modelica expression. */
  readonly set: Readonly<Record<string, string>>;
  /** As entered, so times may have a unit. The rest comes from the model. */
  readonly settings: Partial<Record<keyof ExperimentSettings, string>>;
  /** Without it, nothing is logged. */
  readonly logLevel?: LogLevel;
  /** Starts from a snapshot. A rewound run keeps the rows before it, and begins paused. */
  readonly from?: { readonly snapshot: number; readonly isRewind?: boolean };
}

export interface SessionState {
  readonly activity: 'idle' | 'translating' | 'running' | 'paused';
  readonly model?: ModelInfo;
  /** Of the latest translation, or why the latest request gave no run. */
  readonly problems: readonly RunProblem[];
  /** The latest simulated run first. */
  readonly runs: readonly RunInfo[];
  readonly snapshots: readonly SnapshotInfo[];
  /** The latest plot queries, as JSON, answered anew. A second trip to the panel would double a slider's delay. */
  readonly curves?: Readonly<Record<string, CurveData[]>>;
}

export type TimeWindow = readonly [number, number];

export interface Page {
  readonly offset: number;
  readonly count: number;
}

export interface TreeQuery extends Page {
  readonly section: 'variables' | 'parameters';
  /** Default: the latest run. */
  readonly run?: number;
  /** The groups that the user has opened or closed. */
  readonly open: Readonly<Record<string, boolean>>;
  /** Words or globs that the name or description must all hold. It gives a flat list. */
  readonly search: string;
  readonly showsProtected?: boolean;
  /** Default: the end of the run. */
  readonly time?: number;
}

export interface TreeRow {
  /** A variable's name, or the path of a group. */
  readonly id: string;
  readonly label: string;
  readonly depth: number;
  /** Of a group: the variables below it. */
  readonly size?: number;
  readonly isOpen?: boolean;
  readonly variable?: VariableInfo;
  readonly value?: number;
}

export interface PlotQuery {
  readonly kind: PlotLayout['kind'];
  readonly names: readonly string[];
  readonly window?: TimeWindow;
  /** About the plot's width in pixels. */
  readonly buckets: number;
}

/** One variable in each run that is shown and has it. Without `variable`, no run has it. */
export interface CurveData {
  readonly variable?: VariableInfo;
  readonly series: readonly { readonly run: number; readonly x: Float64Array; readonly y: Float64Array }[];
}

export interface TablePage {
  readonly total: number;
  readonly times: Float64Array;
  readonly columns: readonly { readonly variable: VariableInfo; readonly values: Float64Array }[];
}

/** The largest difference between a run and the latest one. */
export interface Difference {
  readonly run: number;
  readonly variable: VariableInfo;
  readonly size: number;
  readonly time: number;
}

export interface LogQuery extends Page {
  readonly level: LogLevel;
  readonly component: string;
  readonly from?: number;
  readonly to?: number;
}

/** The worker's methods that the panel calls itself. None of them touches a file of the user's. */
export interface ViewRequests {
  state(): SessionState;
  pause(): void;
  resume(): Promise<void>;
  cancel(): void;
  tree(query: TreeQuery): { total: number; rows: TreeRow[] };
  curves(query: PlotQuery): CurveData[];
  table(query: Page & { names: readonly string[]; window?: TimeWindow }): TablePage;
  differences(names: readonly string[]): Difference[];
  log(query: LogQuery): { total: number; lines: LogLine[] };
  changeRun(change: { id: number; name?: string; isKept?: boolean; isShown?: boolean }): void;
  removeRun(id: number): void;
  /** Of the latest run. */
  takeSnapshot(request: { name: string; time: number }): Promise<void>;
  removeSnapshot(id: number): void;
}

export const VIEW_REQUESTS: readonly (keyof ViewRequests)[] = [
  'state',
  'pause',
  'resume',
  'cancel',
  'tree',
  'curves',
  'table',
  'differences',
  'log',
  'changeRun',
  'removeRun',
  'takeSnapshot',
  'removeSnapshot',
];

export interface SourceEdit {
  readonly place: SourcePlace;
  readonly text: string;
}

/** What the panel has drawn, for a file. */
export type Picture =
  { readonly format: 'png' | 'svg'; readonly dataUrl: string } | { readonly format: 'html'; readonly report: Report };

/** The worker, as the extension sees it. */
export interface SessionApi extends ViewRequests {
  /** Supersedes a run that is under way. It is answered once this run has ended, paused or been superseded. */
  run(job: { target: ModelTarget; sources: Sources; request: RunRequest }): Promise<void>;
  declarationOf(name: string): Promise<SourcePlace | undefined>;
  /** The edit that gives a parameter this value in the model's source. */
  editFor(change: { name: string; text: string; sources: Sources }): Promise<SourceEdit>;
  /** The latest run, in the format that the file's ending names. Without `names`, all public variables. */
  exportResult(request: { file: string; names?: readonly string[] }): void;
  exportPicture(request: { file: string; picture: Picture }): void;
  importResult(file: string): void;
  writeSnapshot(request: { id: number; file: string }): void;
  readSnapshot(file: string): void;
  /** Frees temporary files. */
  close(): void;
}

export interface SessionListener {
  stateChanged(state: SessionState): void;
  /** What a model prints. */
  printed(text: string): void;
}

/** The extension, as the panel sees it. Whatever involves a file asks the user for it first. */
export interface PanelHost extends ViewRequests {
  /** The panel's first call. */
  opened(): { target: ModelTarget; state: SessionState; unitSystem: UnitSystem; runsOnSave: boolean };
  run(request: RunRequest): Promise<void>;
  reveal(place: SourcePlace): void;
  revealDeclaration(name: string): void;
  writeBack(change: { name: string; text: string }): void;
  exportResult(request: { format: 'csv' | 'mat'; names?: readonly string[] }): void;
  exportPicture(picture: Picture): void;
  importResult(): void;
  writeSnapshot(snapshot: SnapshotInfo): void;
  readSnapshot(): void;
  setRunsOnSave(isOn: boolean): void;
}

/** The panel, as the extension sees it. */
export interface PanelView {
  stateChanged(state: SessionState): void;
  /** Runs with what the user has entered. */
  runAgain(): void;
}
