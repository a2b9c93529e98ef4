import { existsSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { type Diagnostic, warning } from '../../language/diagnostics';
import type { FlatModel } from '../../language/flat/flat-model';
import type { ClassScope } from '../../language/instance/environment';
import { enteredValue, type QuantityTarget } from '../../language/units/quantity';
import type { UnitTable } from '../../language/units/unit-table';
import type { Project } from '../project/project';
import { STUDY_FORMAT_VERSION, type Shard, type StudyKind, type StudyProgress } from '../protocol/study';
import type { Entry } from './format/entry';
import type { Quantity, Study } from './format/study';

export interface RunOptions {
  /** Runs only this part of a sweep. */
  readonly shard?: Shard;
  /** For sweeps. Default: one for each core. */
  readonly threads?: number;
  /** Where the result goes; the ending decides the format. */
  readonly output?: string;
  readonly progress?: (progress: StudyProgress) => void;
  /** Called often; it may throw `Cancelled`. */
  readonly checkpoint?: () => void;
}

/** Ends a study whose errors are already among its diagnostics. */
export class StudyFailed extends Error {}

export const SECONDS: QuantityTarget = { name: 'time', unit: 's' };

/** One study of one model, while it is checked or run. */
export class StudyContext {
  readonly diagnostics: Diagnostic[] = [];
  readonly scope: ClassScope;
  readonly units: UnitTable;
  counts?: FlatModel['counts'];
  translationSeconds = 0;
  /** Called when the study has ended, in any way. */
  readonly whenDone: ((isStored: boolean) => void)[] = [];

  constructor(
    readonly project: Project,
    readonly study: Study,
    readonly root: Entry,
    readonly options: RunOptions = {},
  ) {
    const file = study.file === undefined ? undefined : this.pathOf(study.file);
    if (file !== undefined) this.requireInWorkspace(file, root.at('file'));
    if (file !== undefined) root.at('file').blame(() => project.open(file));
    else if (study.model === undefined) root.fail("This study needs 'file' or 'model'.");
    const named = root.at(study.model === undefined ? 'file' : 'model');
    this.scope = named.blame(() => project.findModel({ file, model: study.model }));
    this.units = project.unitsFor(this.scope.definition.range.file);
  }

  /** A study that was written on Windows also runs elsewhere. */
  pathOf(given: string): string {
    const inLibrary = /^modelica:/i.test(given) ? this.project.libraries.resolveUri(given) : undefined;
    return inLibrary ?? resolve(dirname(this.root.range.file), given.replaceAll('\\', '/'));
  }

  /** Without trust, a study reads no more than its model may. */
  requireInWorkspace(path: string, entry: Entry): void {
    const { trusted = true, workspaceFolders = [] } = this.project.options;
    if (trusted) return;
    const real = (each: string): string => (existsSync(each) ? realpathSync(each) : each);
    const isInside = (step: string): boolean => !isAbsolute(step) && step.split(sep)[0] !== '..';
    if (
      [...workspaceFolders, ...this.project.libraryPath].some((folder) => isInside(relative(real(folder), real(path))))
    )
      return;
    entry.fail(`${path} lies outside the workspace, which is not trusted.`, 'not-allowed');
  }

  number(given: Quantity | boolean, target: QuantityTarget, entry: Entry): number {
    return typeof given === 'boolean' ? Number(given) : entry.blame(() => enteredValue(given, target, this.units));
  }

  /** For a step or a spread: 2 degC is then 2 K. */
  difference(given: Quantity, target: QuantityTarget, entry: Entry): number {
    return this.number(given, { name: target.name, unit: target.unit, absoluteValue: false }, entry);
  }

  warn(code: string, message: string, entry = this.root.at('kind')): void {
    this.diagnostics.push(warning(code, message, entry.range));
  }

  progress(message: string, done?: number, total?: number): void {
    this.options.checkpoint?.();
    this.options.progress?.({ message, done, total });
  }

  /** What every result starts with. */
  heading<Kind extends StudyKind>(
    kind: Kind,
    named: readonly QuantityTarget[],
  ): { version: number; kind: Kind; model: string; units: Record<string, string> } {
    const units = Object.fromEntries(named.flatMap(({ name, unit }) => (unit && unit !== '1' ? [[name, unit]] : [])));
    return { version: STUDY_FORMAT_VERSION, kind, model: this.scope.qualifiedName, units };
  }
}

/** Checks a study against its model, and gives the function that runs it. Both throw the study's faults. */
export type Plan<Result> = () => Result | Promise<Result>;
