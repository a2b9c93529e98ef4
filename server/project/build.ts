// From a class to code that is ready to run. Apart from `Project`, so that checking need not load the compiler.
import { hasErrors, type Diagnostic } from '../../language/diagnostics';
import type { FlatModel } from '../../language/flat/flat-model';
import type { ClassScope } from '../../language/instance/environment';
import type { CompiledModel } from '../compiler/model/compiled-model';
import type { SortedSystem, SortOptions } from '../compiler/sorted-system';
import { translate } from '../compiler/translate';
import { createSimulation } from '../simulation/create-simulation';
import type { RunHost, Simulation } from '../simulation/run';
import type { FlattenRequest, Project } from './project';

export interface BuildRequest extends Omit<FlattenRequest, 'checkOnly'> {
  /** The parameters that stay settable between runs. Default: none. */
  readonly tunable?: SortOptions['tunable'];
}

/** Each stage's result is absent where an error came before it. */
export interface Build {
  readonly flat?: FlatModel;
  readonly system?: SortedSystem;
  readonly model?: CompiledModel;
  readonly diagnostics: readonly Diagnostic[];
}

export function buildModel(project: Project, scope: ClassScope, request: BuildRequest = {}): Build {
  const { model: flat, diagnostics } = project.flatten(scope, request);
  if (!flat || hasErrors(diagnostics)) return { flat, diagnostics };
  const { tunable = new Set<string>(), checkpoint } = request;
  const translation = translate(flat, {
    tunable,
    checkpoint,
    externals: project.createExternals(flat.root.range.file),
  });
  const model = hasErrors(translation.diagnostics) ? undefined : translation.model;
  return { flat, system: translation.system, model, diagnostics: [...diagnostics, ...translation.diagnostics] };
}

export function startSimulation(
  project: Project,
  model: CompiledModel,
  host: Omit<RunHost, 'externals'> = {},
): Simulation {
  return createSimulation(model, { ...host, externals: project.createExternals(model.range.file) });
}
