import type { Libraries } from '../../../language/library/libraries';
import { ENTERED_TEXT } from '../../project/overrides';
import { placeOf } from '../../project/report';
import type { RunProblem } from '../../protocol/results';
import type { RunDiagnostic } from '../../simulation/run';

const MAX_PROBLEMS = 200;
const MAX_LINE_LENGTH = 200;

function lineAt(text: string | undefined, offset: number): string | undefined {
  if (text === undefined) return undefined;
  const before = /[^\r\n]*$/.exec(text.slice(Math.max(0, offset - MAX_LINE_LENGTH), offset))![0];
  const after = /^[^\r\n]*/.exec(text.slice(offset, offset + MAX_LINE_LENGTH))![0];
  return (before + after).trim();
}

/** Errors come first. */
export function problemsOf(libraries: Libraries, diagnostics: readonly RunDiagnostic[]): RunProblem[] {
  const errorsFirst = diagnostics.toSorted((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  return errorsFirst.slice(0, MAX_PROBLEMS).map(({ severity, code, message, range, related, time, variable }) => ({
    severity,
    code,
    message,
    place: range && placeOf(libraries, range),
    sourceLine: range && lineAt(libraries.textOf(range.file), range.start),
    related: related
      ?.filter((each) => each.range.file !== ENTERED_TEXT)
      .map((each) => ({ message: each.message, place: placeOf(libraries, each.range) })),
    time,
    variable,
  }));
}
