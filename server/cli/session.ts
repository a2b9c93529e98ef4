// What a command works with, and what it leaves for the report.
import type { UnitMode } from '../../language/check/check-types';
import { fail, type Diagnostic } from '../../language/diagnostics';
import type { FlatModel } from '../../language/flat/flat-model';
import { nodeFileSystem } from '../project/node-file-system';
import { Project, withoutRepeats, type ProjectOptions } from '../project/project';
import type { LocatedDiagnostic } from '../project/report';

export interface Terminal {
  out(text: string): void;
  error(text: string): void;
  readonly hasColour?: boolean;
  /** Someone watches, and can answer a question. */
  readonly isInteractive?: boolean;
}

export interface CommonOptions {
  readonly lib?: readonly string[];
  readonly units?: UnitMode;
  readonly convertUnits?: boolean;
  readonly role?: readonly string[];
  readonly untrusted?: boolean;
  readonly allowSystem?: boolean;
}

/** Standard output under `--json` (docs/cli.md). */
export interface Report {
  model?: string;
  equations?: number;
  unknowns?: number;
  diagnostics: LocatedDiagnostic[];
  times: { translate?: number; simulate?: number };
  result: object;
}

/** Milliseconds. */
const PROGRESS_PERIOD = 100;

export class Session {
  readonly report: Report = { diagnostics: [], times: {}, result: {} };
  /** Standard output without `--json`. */
  readonly lines: string[] = [];
  private progressShownAt?: number;
  private project?: Project;
  private lapStart = performance.now();

  constructor(readonly terminal: Terminal) {}

  projectOptions({ lib = [], units, convertUnits, role = [], untrusted, allowSystem }: CommonOptions): ProjectOptions {
    const missing = lib.find((path) => !nodeFileSystem.readFolder(path) && !nodeFileSystem.readFile(path));
    if (missing !== undefined) fail('not-found', `There is no folder ${missing}, which --lib names.`);
    return {
      libraryPaths: lib,
      units,
      convertUnits,
      roles: role.map((tags) => tags.split(',').map((tag) => tag.trim())),
      trusted: !untrusted,
      allowSystem,
      workspaceFolders: untrusted ? [process.cwd()] : [],
      print: (text) => this.terminal.error(`${text}\n`),
    };
  }

  openProject(options: CommonOptions): Project {
    return (this.project = new Project(this.projectOptions(options)));
  }

  add(diagnostics: readonly Diagnostic[]): void {
    const distinct = withoutRepeats(diagnostics);
    const located =
      this.project?.locate(distinct) ?? distinct.map(({ severity, code, message }) => ({ severity, code, message }));
    for (const diagnostic of located) this.report.diagnostics.push(diagnostic);
  }

  describeModel(name: string, counts: FlatModel['counts'] | undefined): void {
    Object.assign(this.report, { model: name, equations: counts?.equations, unknowns: counts?.unknowns });
  }

  /** One line that is overwritten, for someone who watches. Without a text, it is wiped. */
  showProgress(text?: string): void {
    const now = performance.now();
    const isDue =
      text === undefined
        ? this.progressShownAt !== undefined
        : now - (this.progressShownAt ?? -Infinity) > PROGRESS_PERIOD;
    if (!this.terminal.isInteractive || !isDue) return;
    this.progressShownAt = text === undefined ? undefined : now;
    this.terminal.error(`\r\x1b[K${text ?? ''}`);
  }

  /** Ends a phase: records the seconds since the last one ended. */
  lap(phase: keyof Report['times']): void {
    const now = performance.now();
    this.report.times[phase] = Math.round((now - this.lapStart) * 1e3) / 1e6;
    this.lapStart = now;
  }
}
