import { fail } from '../../../language/diagnostics';
import { decodeText } from '../../../language/library/decode';
import { STUDY_FORMAT_VERSION, type SweepResult } from '../../protocol/study';
import { readUserFile } from '../../simulation/results/user-file';

const isNames = (names: unknown): boolean => Array.isArray(names) && names.every((name) => typeof name === 'string');

function isSweep(result: SweepResult | undefined): result is SweepResult {
  if (result?.kind !== 'sweep' || !isNames(result.parameters) || !isNames(result.outputs)) return false;
  const { parameters, outputs, runs, total, units } = result;
  const hasAll = (values: Record<string, number> | undefined, names: string[]): boolean =>
    names.every((name) => typeof values?.[name] === 'number');
  return (
    !!units &&
    Array.isArray(runs) &&
    runs.every(
      (run) =>
        Number.isInteger(run?.index) &&
        run.index >= 0 &&
        run.index < total &&
        hasAll(run.set, parameters) &&
        (run.values ? hasAll(run.values, outputs) : typeof run.error === 'string'),
    )
  );
}

/** Reads what `--output x.json` wrote, or what `--json` printed. */
export function readStoredSweep(path: string): SweepResult {
  const { text } = decodeText(readUserFile(path));
  let stored;
  try {
    stored = JSON.parse(text);
  } catch {
    fail('invalid-data', `${path} is not JSON, or it is cut short.`);
  }
  const result = stored?.result ?? stored;
  if (result?.version > STUDY_FORMAT_VERSION)
    fail('invalid-data', `${path} was written by a newer release. Update Acausal.`);
  return isSweep(result) ? result : fail('invalid-data', `${path} is not the result of a sweep.`);
}
