// Keeps the compiled model for as long as the sources and the structural parameters stay the same.
import { hasErrors, type Diagnostic } from '../../../language/diagnostics';
import type { FlatModel } from '../../../language/flat/flat-model';
import type { ClassScope } from '../../../language/instance/environment';
import type { UnitTable } from '../../../language/units/unit-table';
import type { CompiledModel } from '../../compiler/model/compiled-model';
import type { ResultVariable } from '../../compiler/result-variable';
import { buildModel } from '../../project/build';
import type { Project } from '../../project/project';
import type { ModelTarget, RunRequest } from '../../protocol/panel';
import { findVariable } from '../catalog';
import { describeModel, type Described } from './describe-model';
import { literalValue } from './entered-values';

type Entered = RunRequest['set'];

export interface Translated extends Described {
  readonly project: Project;
  readonly flat: FlatModel;
  readonly model: CompiledModel;
  readonly units: UnitTable;
  readonly byName: ReadonlyMap<string, ResultVariable>;
  readonly diagnostics: readonly Diagnostic[];
  readonly sourceRevision: number;
  /** The values that were compiled in. */
  readonly built: Entered;
}

/** Spares parsing a library's file whole where the class can be found without opening it. */
export function findTarget(project: Project, { name, file }: ModelTarget): ClassScope {
  const isOnPath = project.environment.findClass(name)?.definition.range.file === file;
  return project.findModel(isOnPath ? { model: name } : { model: name, file });
}

/** Undefined where the compiled model cannot take this value between runs. */
export function tunedValue(translated: Translated | undefined, name: string, text: string): number | undefined {
  const parameter = translated?.byName.get(name);
  // The translation is what refuses a locked or final parameter.
  const isOpen = parameter && findVariable(translated!.catalog, name)?.info.access === 'tunable';
  return isOpen ? literalValue(text, parameter, translated!.units) : undefined;
}

export function serves(translated: Translated, sourceRevision: number, set: Entered): boolean {
  return (
    translated.sourceRevision === sourceRevision &&
    Object.keys(translated.built).every((name) => name in set) &&
    Object.entries(set).every(
      ([name, text]) => translated.built[name] === text || tunedValue(translated, name, text) !== undefined,
    )
  );
}

export interface TranslationJob {
  readonly project: Project;
  readonly sourceRevision: number;
  readonly target: ModelTarget;
  readonly set: Entered;
  /** It tells which values need not be compiled in. */
  readonly previous?: Translated;
  readonly checkpoint: () => void;
}

export function translateTarget(job: TranslationJob): { translated?: Translated; diagnostics: readonly Diagnostic[] } {
  const { project, sourceRevision, target, set, previous, checkpoint } = job;
  const scope = findTarget(project, target);
  const built = Object.fromEntries(
    Object.entries(set).filter(([name, text]) => tunedValue(previous, name, text) === undefined),
  );
  let build = buildModel(project, scope, { set: built, tunable: 'all', checkpoint });
  // Some systems can be sorted only once their parameters are numbers.
  if (build.flat && !build.model && !build.diagnostics.some(({ code }) => code === 'unbalanced')) {
    const folded = buildModel(project, scope, { set: built, checkpoint });
    if (folded.model) build = folded;
  }
  const { flat, model, diagnostics } = build;
  if (!flat || !model || hasErrors(diagnostics)) {
    const mayLackValues = Object.keys(built).length < Object.keys(set).length;
    return mayLackValues ? translateTarget({ ...job, previous: undefined }) : { diagnostics };
  }
  const units = project.unitsFor(target.file);
  const byName = new Map(model.variables.map((variable) => [variable.name, variable]));
  const described = describeModel(flat, model, units, (parameter) => project.isLocked(parameter));
  const translated = { ...described, project, flat, model, units, byName, diagnostics, sourceRevision, built };
  return serves(translated, sourceRevision, set)
    ? { translated, diagnostics }
    : translateTarget({ ...job, previous: undefined });
}
