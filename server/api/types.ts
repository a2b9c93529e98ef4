// The types of the exported API (docs/api.md). They are promises, so they repeat no type of the inner layers.
import type { StudyProgress, StudyResult } from '../protocol/study';
import type { Experiment, Settings, Study } from '../studies/format/study';

export interface LibraryOptions {
  /** Folders of libraries, searched before `MODELICAPATH` and the installed ones. */
  readonly libraries?: readonly string[];
  /** How units are checked. Default: `warn`. */
  readonly units?: 'off' | 'warn' | 'strict';
  readonly convertUnits?: boolean;
  /** Your roles, each a list of tags. They decide which parameters may be set. */
  readonly roles?: readonly (readonly string[])[];
  /** Lets a model write outside the current folder, and run commands. */
  readonly allowSystem?: boolean;
  /** Takes what a model prints. Default: standard error. */
  readonly print?: (text: string) => void;
}

/** At least one of `file`, `text` and `model` is needed. */
export interface LoadOptions extends LibraryOptions {
  readonly file?: string;
  /** Modelica text, in place of what is in `file`. */
  readonly text?: string;
  /** The full name. Default: the top-level class of the file. */
  readonly model?: string;
}

/** What `load` gives. Its files are read once. */
export interface Model {
  readonly name: string;
}

/** Lines and columns start at 1. */
export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'info';
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface CheckResult {
  /** Whether there is no error. */
  readonly ok: boolean;
  readonly equations?: number;
  readonly unknowns?: number;
  readonly diagnostics: readonly Diagnostic[];
}

export interface SimulateOptions extends Experiment {
  /** Numbers, numbers with a unit, or Modelica expressions. */
  readonly set?: Settings;
  /** Names or globs. Default: all public variables. */
  readonly variables?: readonly string[];
}

export interface SimulationResult {
  /** One for each output point, and two for each event. */
  readonly time: Float64Array;
  readonly values: Readonly<Record<string, Float64Array>>;
  readonly units: Readonly<Record<string, string>>;
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface StudyOptions extends LibraryOptions {
  /** Stands for the study's `file` and `model`, and for the options that the model was loaded with. */
  readonly model?: Model;
  /** Also stores the result; the ending decides the format. */
  readonly output?: string;
  /** For sweeps. Default: one for each core. */
  readonly threads?: number;
  /** Runs one part of a sweep; `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  readonly progress?: (progress: StudyProgress) => void;
  readonly signal?: AbortSignal;
}

/** The result of a study of this kind, with its warnings and notes. */
export type ResultOfStudy<Kind extends Study['kind'] = Study['kind']> = Extract<StudyResult, { kind: Kind }> & {
  readonly diagnostics: readonly Diagnostic[];
};
