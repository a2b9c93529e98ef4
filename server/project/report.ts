// Diagnostics as they leave the program: with lines and columns.
import { Cancelled, DiagnosticError, error } from '../../language/diagnostics';
import type { Diagnostic, Severity, SourceRange } from '../../language/diagnostics';
import type { Libraries } from '../../language/library/libraries';
import type { RunDiagnostic } from '../simulation/run';

/** Lines and columns start at 1. The end is exclusive. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface LocatedDiagnostic extends Partial<Place> {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly related?: readonly (Place & { readonly message: string })[];
  readonly fixes?: readonly {
    readonly title: string;
    readonly edits: readonly (Place & { readonly text: string })[];
  }[];
  /** Of a diagnostic that arose in a run. */
  readonly time?: number;
  readonly variable?: string;
}

export function placeOf(libraries: Libraries, { file, start, end }: SourceRange): Place {
  const last = libraries.positionOf(file, end);
  return { file, ...libraries.positionOf(file, start), endLine: last.line, endColumn: last.column };
}

export function locate(libraries: Libraries, diagnostic: RunDiagnostic): LocatedDiagnostic {
  const { severity, code, message, range, related, fixes, time, variable } = diagnostic;
  return {
    severity,
    code,
    message,
    ...(range && placeOf(libraries, range)),
    related: related?.length
      ? related.map(({ message, range }) => ({ message, ...placeOf(libraries, range) }))
      : undefined,
    fixes: fixes?.map(({ title, edits }) => ({
      title,
      edits: edits.map(({ range, text }) => ({ ...placeOf(libraries, range), text })),
    })),
    time,
    variable,
  };
}

/** What to tell the user about anything that was thrown. `Cancelled` is thrown on. */
export function diagnosticOf(thrown: unknown): Diagnostic {
  if (thrown instanceof Cancelled) throw thrown;
  if (thrown instanceof DiagnosticError) return thrown.diagnostic;
  const detail = thrown instanceof Error ? thrown.message : String(thrown);
  if (thrown instanceof RangeError && /call stack/.test(detail)) {
    return error('limit', 'The model is nested too deeply to be processed.');
  }
  if (
    thrown instanceof RangeError &&
    /allocation failed|Invalid (typed )?array length|could not allocate/.test(detail)
  ) {
    return error('limit', 'There is not enough memory for this model or its result.');
  }
  const stack = process.env.ACAUSAL_DEBUG && thrown instanceof Error ? thrown.stack : undefined;
  return error('internal', `Internal error: ${stack ?? detail}`);
}

const OUR_FAULTS = new Set(['unsupported', 'internal']);
const USAGE_FAULTS = new Set(['usage', 'not-found']);

/** An error in the model outranks what we do not support: the user can act on it. */
export function exitStatusOf(diagnostics: readonly Pick<Diagnostic, 'severity' | 'code'>[]): 0 | 1 | 2 | 3 {
  const codes = diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code);
  if (codes.length === 0) return 0;
  if (codes.includes('internal') || codes.every((code) => OUR_FAULTS.has(code))) return 3;
  return codes.some((code) => USAGE_FAULTS.has(code)) ? 2 : 1;
}
