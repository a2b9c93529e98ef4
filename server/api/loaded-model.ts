import { resolve } from 'node:path';
import { type Diagnostic, fail, hasErrors } from '../../language/diagnostics';
import type { ClassScope } from '../../language/instance/environment';
import { enteredValue } from '../../language/units/quantity';
import { standardUnits } from '../../language/units/unit-table';
import type { CompiledModel } from '../compiler/model/compiled-model';
import { valueOf } from '../compiler/result-variable';
import { SOLVER_NAMES } from '../numerics/ode';
import { type Build, buildModel, startSimulation } from '../project/build';
import { Project, type ProjectOptions, withoutRepeats } from '../project/project';
import { diagnosticOf } from '../project/report';
import { selectVariables } from '../project/select-variables';
import type { RunSettings } from '../simulation/run';
import { resolveSettings } from '../simulation/settings';
import type { Experiment, Settings } from '../studies/format/study';
import { AcausalError } from './acausal-error';
import type { CheckResult, LibraryOptions, LoadOptions, Model, SimulateOptions, SimulationResult } from './types';

/** The result is held in memory. */
const MAX_VALUES = 200_000_000;

export function projectOptionsOf({
  libraries,
  units,
  convertUnits,
  roles,
  allowSystem,
  print,
}: LibraryOptions): ProjectOptions {
  return { libraryPaths: libraries, units, convertUnits, roles, allowSystem, print };
}

function settingsOf(model: CompiledModel, given: Experiment): RunSettings {
  const { solver } = given;
  if (solver !== undefined && !SOLVER_NAMES.includes(solver))
    fail('usage', `There is no solver '${solver}'. Choose from ${SOLVER_NAMES.join(', ')}.`);
  const [startTime, stopTime, interval, tolerance] = (['startTime', 'stopTime', 'interval', 'tolerance'] as const).map(
    (name) =>
      given[name] === undefined
        ? undefined
        : enteredValue(given[name], { name, unit: name === 'tolerance' ? '1' : 's' }, standardUnits()),
  );
  return resolveSettings(model.experiment, { startTime, stopTime, interval, tolerance, solver });
}

export class LoadedModel implements Model {
  readonly name: string;
  readonly project: Project;
  readonly file?: string;
  private readonly scope: ClassScope;
  private last?: { readonly set: Settings; readonly build: Build };

  constructor(options: LoadOptions) {
    const { file = options.text === undefined ? undefined : 'Untitled.mo', text, model } = options;
    this.project = new Project(projectOptionsOf(options));
    this.file = file === undefined ? undefined : resolve(file);
    this.scope = this.guarded(() => {
      if (this.file !== undefined) this.project.open(this.file, text);
      return this.project.findModel({ file: this.file, model });
    });
    this.name = this.scope.qualifiedName;
  }

  check(): CheckResult {
    const { model, diagnostics } = this.guarded(() => this.project.flatten(this.scope, { checkOnly: true }));
    return { ok: !hasErrors(diagnostics), ...model?.counts, diagnostics: this.project.locate(diagnostics) };
  }

  simulate({ set = {}, variables: patterns = [], ...experiment }: SimulateOptions): SimulationResult {
    return this.guarded(() => {
      const build = this.buildFor(set);
      const model = build.model ?? this.failWith(build.diagnostics);
      const [variables, settings] = [selectVariables(model, patterns), settingsOf(model, experiment)];
      const simulation = startSimulation(this.project, model);
      for (const [name, value] of Object.entries(set))
        if (this.isTuned(model, name, value)) simulation.setParameter(name, value);
      const rows: Float64Array[] = [];
      const onRow = (time: number, slots: Float64Array): void => {
        if (rows.length * (variables.length + 16) > MAX_VALUES)
          fail('limit', 'The result is too large for memory. Choose fewer variables, or a longer interval.');
        rows.push(
          new Float64Array(variables.length + 1).map((_, i) => (i === 0 ? time : valueOf(variables[i - 1], slots))),
        );
      };
      if (simulation.initialize(settings, onRow) === 'ready') simulation.advanceTo(settings.stopTime);
      const diagnostics = withoutRepeats([...build.diagnostics, ...simulation.diagnostics]);
      if (hasErrors(diagnostics)) this.failWith(diagnostics);
      const column = (i: number): Float64Array => new Float64Array(rows.length).map((_, row) => rows[row][i]);
      return {
        time: column(0),
        values: Object.fromEntries(variables.map(({ name }, i) => [name, column(i + 1)])),
        units: Object.fromEntries(variables.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []))),
        diagnostics: this.project.locate(diagnostics),
      };
    });
  }

  private isTuned(model: CompiledModel, name: string, value: unknown): value is number {
    const isReal = (): boolean => model.variables.some((each) => each.name === name && each.type.kind === 'Real');
    return Number.isFinite(value) && model.tunables.has(name) && isReal();
  }

  /** A script that tries other numbers for the same parameters needs no new translation. */
  private buildFor(set: Settings): Build {
    const { last } = this;
    const model = last?.build.model;
    const fits = (name: string): boolean =>
      set[name] === last!.set[name] || (name in last!.set && this.isTuned(model!, name, set[name]));
    if (model && Object.keys({ ...last.set, ...set }).every(fits)) return last.build;
    this.last = {
      set: { ...set },
      build: buildModel(this.project, this.scope, { set, tunable: new Set(Object.keys(set)) }),
    };
    return this.last.build;
  }

  private failWith(diagnostics: readonly Diagnostic[]): never {
    throw new AcausalError(this.project.locate(diagnostics));
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (thrown) {
      if (thrown instanceof AcausalError) throw thrown;
      return this.failWith([diagnosticOf(thrown)]);
    }
  }
}
