// Work that the extension hands to a thread of its own: studies, and installing libraries.
import type { Report } from './chart';
import type { ModelTarget, Sources } from './panel';
import type { RunProblem, SourcePlace } from './results';
import type { StudyKind, StudyProgress, StudyResult } from './study';

export interface StudyOutcome {
  readonly problems: readonly RunProblem[];
  /** Absent where the study failed or was cancelled. `formats` are file endings without the dot. */
  readonly finished?: { readonly result: StudyResult; readonly report: Report; readonly formats: readonly string[] };
}

/** The thread's `workerData` is one shared integer. Setting it to 1 cancels a study. */
export interface TaskApi {
  runStudy(job: { file: string; text: string; sources: Sources }): Promise<StudyOutcome>;
  exportStudy(job: { result: StudyResult; file: string }): void;
  /** The text of a starting file. */
  studyTemplate(job: { kind: StudyKind; target: ModelTarget; studyFile: string; sources: Sources }): string;
  standardLibrary(): { version: string; url: string; folder: string };
  /** From a URL or a zip file. Gives the names of the libraries, and none where it was cancelled. */
  install(source: string): Promise<readonly string[]>;
  cancelInstall(): void;
}

export interface TaskListener {
  progressed(progress: StudyProgress): void;
  printed(text: string): void;
}

export interface StudyStatus {
  readonly title: string;
  readonly isRunning: boolean;
  readonly progress: StudyProgress;
  readonly problems: readonly RunProblem[];
  /** The report on screen is that of an earlier run. */
  readonly isStale: boolean;
}

/** The extension, as the study view sees it. */
export interface StudyHost {
  /** The view's first call. */
  opened(): void;
  run(): void;
  cancel(): void;
  reveal(place: SourcePlace): void;
  exportAs(format: string): void;
}

export interface StudyView {
  showStatus(status: StudyStatus): void;
  showResult(result: { report: Report; formats: readonly string[] }): void;
}
