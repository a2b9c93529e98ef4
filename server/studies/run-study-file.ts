import { resolve } from 'node:path';
import { type Diagnostic, fail, hasErrors } from '../../language/diagnostics';
import { decodeText } from '../../language/library/decode';
import { type ModelReference, Project, type ProjectOptions, withoutRepeats } from '../project/project';
import { diagnosticOf, locate, type LocatedDiagnostic } from '../project/report';
import type { StudyResult } from '../protocol/study';
import { AtomicFile } from '../simulation/results/atomic-file';
import { readUserFile } from '../simulation/results/user-file';
import { type RunOptions, StudyContext, StudyFailed } from './context';
import { exportStudy, requireFormat } from './export-study';
import { parseStudy } from './format/parse-study';
import type { Study } from './format/study';
import { planStudy } from './plan-study';

export interface StudyFileOptions extends RunOptions {
  /** One with unsaved texts open. Default: a new one with `projectOptions`. */
  readonly project?: Project;
  readonly projectOptions?: ProjectOptions;
  /** Stands for what is on disk. */
  readonly text?: string;
  /** Stands for the study's own `file` and `model`. */
  readonly subject?: ModelReference;
}

export interface StudyOutcome {
  readonly model?: string;
  readonly counts?: { readonly equations: number; readonly unknowns: number };
  /** Absent where the study failed. */
  readonly result?: StudyResult;
  readonly diagnostics: LocatedDiagnostic[];
  readonly times: { readonly translate?: number; readonly simulate?: number };
}

/** Wrong usage is said at once, and not after hours of runs. */
function checkOptions({ kind }: Study, { shard, threads, output }: RunOptions): void {
  if (shard && kind !== 'sweep')
    fail('usage', `Only a sweep can be run in shards, and this study is of the kind "${kind}".`);
  if (
    shard &&
    !(Number.isInteger(shard.index) && Number.isInteger(shard.count) && shard.index >= 1 && shard.index <= shard.count)
  ) {
    fail('usage', `There is no shard ${shard.index}/${shard.count}: they count from 1.`);
  }
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1))
    fail('usage', 'The number of threads must be a whole number, at least 1.');
  if (output === undefined) return;
  if (shard && !/\.json$/i.test(output))
    fail('usage', 'The result of a shard must be stored as .json, so that it can be merged.');
  if (/\.study\.json$/i.test(output))
    fail('usage', `${output} is named like a study file. Store the result under another name.`);
  requireFormat(kind, output);
  new AtomicFile(output).discard();
}

function located(
  project: Project,
  file: string,
  text: string,
  diagnostics: readonly Diagnostic[],
): LocatedDiagnostic[] {
  const { libraries } = project;
  const positionOf: typeof libraries.positionOf = (source, offset) => {
    if (source !== file) return libraries.positionOf(source, offset);
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    return { line: lines.length, column: lines.at(-1)!.length + 1 };
  };
  return withoutRepeats(diagnostics).map((diagnostic) => locate({ positionOf } as typeof libraries, diagnostic));
}

/** Every fault becomes a diagnostic. Only `Cancelled`, from the checkpoint, is thrown. */
export async function runStudyFile(path: string, options: StudyFileOptions = {}): Promise<StudyOutcome> {
  const [file, started] = [resolve(path), performance.now()];
  const project = options.project ?? new Project(options.projectOptions);
  const diagnostics: Diagnostic[] = [];
  let { text } = options;
  let context: StudyContext | undefined;
  let result: StudyResult | undefined;
  let isStored = false;
  try {
    text ??= decodeText(readUserFile(file)).text;
    const { study, root, diagnostics: faults } = parseStudy(file, text);
    diagnostics.push(...faults);
    if (!study) throw new StudyFailed();
    checkOptions(study, options);
    context = new StudyContext(project, { ...study, ...options.subject }, root, options);
    const run = planStudy(context);
    context.translationSeconds = (performance.now() - started) / 1000;
    result = await run();
    if (options.output !== undefined && !hasErrors(context.diagnostics)) exportStudy(result, options.output);
    isStored = true;
  } catch (thrown) {
    if (!(thrown instanceof StudyFailed)) diagnostics.push(diagnosticOf(thrown));
  } finally {
    for (const finish of context?.whenDone ?? []) finish(isStored);
  }
  const translate = context?.translationSeconds;
  return {
    model: context?.scope.qualifiedName,
    counts: context?.counts,
    result,
    diagnostics: located(project, file, text ?? '', [...(context?.diagnostics ?? []), ...diagnostics]),
    times: translate ? { translate, simulate: (performance.now() - started) / 1000 - translate } : {},
  };
}
