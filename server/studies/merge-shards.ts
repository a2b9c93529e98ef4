import { type Diagnostic, fail } from '../../language/diagnostics';
import { diagnosticOf } from '../project/report';
import type { SweepResult } from '../protocol/study';
import { exportStudy, requireFormat } from './export-study';
import type { StudyOutcome } from './run-study-file';
import { summaryOf } from './sweep/statistics';
import { readStoredSweep } from './sweep/stored-sweep';
import { failedRuns } from './sweep/sweep-study';

const MAX_LISTED = 20;

function merged(files: readonly string[]): SweepResult {
  const parts = files.map(readStoredSweep);
  const { shard, ...first } = parts[0] ?? fail('usage', 'Name the result files of the shards.');
  const stranger = parts.findIndex(({ fingerprint }) => fingerprint !== first.fingerprint);
  if (stranger >= 0)
    fail(
      'invalid-data',
      `${files[stranger]} is not of the same sweep as ${files[0]}: the study, the model or the release differs.`,
    );
  const runs = new Map(parts.flatMap((part) => part.runs.map((run) => [run.index, run] as const)));
  if (runs.size < first.total) {
    const count = shard?.count ?? 1;
    const absent = new Set<string>();
    for (let index = 0; index < first.total && absent.size < MAX_LISTED; index++)
      if (!runs.has(index)) absent.add(`${(index % count) + 1}/${count}`);
    fail(
      'invalid-data',
      `${first.total - runs.size} of ${first.total} runs are missing. Run, or name, these shards too: ${[...absent].join(', ')}.`,
    );
  }
  return { ...first, ...summaryOf(runs.values(), first.outputs) };
}

/** Joins the stored results of all shards to the result that the whole sweep would have had. */
export function mergeShards(files: readonly string[], output?: string): StudyOutcome {
  const unplaced = (diagnostics: Diagnostic[]): StudyOutcome['diagnostics'] =>
    diagnostics.map(({ severity, code, message }) => ({ severity, code, message }));
  try {
    if (output !== undefined) requireFormat('sweep', output);
    const result = merged(files);
    if (output !== undefined) exportStudy(result, output);
    return { model: result.model, result, diagnostics: unplaced(failedRuns(result)), times: {} };
  } catch (thrown) {
    return { diagnostics: unplaced([diagnosticOf(thrown)]), times: {} };
  }
}
