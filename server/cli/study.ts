import { mergeShards } from '../studies/merge-shards';
import { studySummary } from '../studies/report/study-report';
import { runStudyFile, type StudyOutcome } from '../studies/run-study-file';
import type { CommonOptions, Session } from './session';

export interface StudyOptions extends CommonOptions {
  readonly output?: string;
  readonly shard?: { readonly index: number; readonly count: number };
  readonly threads?: number;
}

function present(session: Session, { model, counts, result, diagnostics, times }: StudyOutcome, output?: string): void {
  if (model !== undefined) session.describeModel(model, counts);
  Object.assign(session.report, { diagnostics, times, result: result ?? {} });
  if (result) session.lines.push(studySummary(result).join('\n'));
  const isWritten = result && output !== undefined && diagnostics.every(({ severity }) => severity !== 'error');
  if (isWritten) session.lines.push(`Wrote ${output}.`);
}

export async function study(session: Session, file: string, options: StudyOptions): Promise<void> {
  const { output, shard, threads } = options;
  const outcome = await runStudyFile(file, {
    projectOptions: session.projectOptions(options),
    output,
    shard,
    threads,
    progress: ({ message }) => session.showProgress(message),
  });
  present(session, outcome, output);
}

export function merge(session: Session, files: readonly string[], { output }: StudyOptions): void {
  present(session, mergeShards(files, output), output);
}
