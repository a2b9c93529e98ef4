// What the package exports (docs/api.md).
import { Cancelled } from '../../language/diagnostics';
import type { Study } from '../studies/format/study';
import { runStudyFile } from '../studies/run-study-file';
import { AcausalError } from './acausal-error';
import { LoadedModel, projectOptionsOf } from './loaded-model';
import type {
  CheckResult,
  LoadOptions,
  Model,
  ResultOfStudy,
  SimulateOptions,
  SimulationResult,
  StudyOptions,
} from './types';

export { AcausalError };
export type { StudyProgress, StudyResult } from '../protocol/study';
export type { Study } from '../studies/format/study';
export type * from './types';

function loaded(model: Model): LoadedModel {
  if (model instanceof LoadedModel) return model;
  throw new TypeError('Expected a model that load() has returned.');
}

/** Finds a model. A string is the name of its file. */
export function load(source: string | LoadOptions): Model {
  return new LoadedModel(typeof source === 'string' ? { file: source } : source);
}

/** Checks and counts a model. Its faults are in the result, and are not thrown. */
export function check(model: Model): CheckResult {
  return loaded(model).check();
}

export function simulate(model: Model, options: SimulateOptions = {}): SimulationResult {
  return loaded(model).simulate(options);
}

/** Runs a study file, or a study given as an object, whose paths then start at the current folder. */
export async function study<Given extends Study>(
  source: Given | string,
  options: StudyOptions = {},
): Promise<ResultOfStudy<Given['kind']>> {
  const { output, threads, shard, progress, signal } = options;
  const model = options.model && loaded(options.model);
  const checkpoint = (): void => {
    if (signal?.aborted) throw new Cancelled();
  };
  const { result, diagnostics } = await runStudyFile(typeof source === 'string' ? source : '<study>', {
    text: typeof source === 'string' ? undefined : JSON.stringify(source, undefined, 2),
    project: model?.project,
    subject: model && { file: model.file, model: model.name },
    projectOptions: projectOptionsOf(options),
    output,
    threads,
    shard,
    progress,
    checkpoint,
  }).catch((thrown) => Promise.reject(thrown instanceof Cancelled ? signal!.reason : thrown));
  if (!result || diagnostics.some(({ severity }) => severity === 'error')) throw new AcausalError(diagnostics);
  return { ...result, diagnostics } as ResultOfStudy<never>;
}
