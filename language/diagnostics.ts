/** A stretch of a source file, as offsets into its decoded text. `end` is exclusive. */
export interface SourceRange {
  /** The file's absolute path, or the URI of a document that has no file. */
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

export type Severity = 'error' | 'warning' | 'info';

export interface TextEdit {
  readonly range: SourceRange;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
}

export interface RelatedInformation {
  readonly message: string;
  readonly range: SourceRange;
}

export interface Diagnostic {
  readonly severity: Severity;
  /** A kebab-case code. Codes are public: docs/cli.md lists them. */
  readonly code: string;
  readonly message: string;
  readonly range?: SourceRange;
  readonly related?: readonly RelatedInformation[];
  readonly fixes?: readonly Fix[];
}

export type DiagnosticDetails = Pick<Diagnostic, 'related' | 'fixes'>;

export function error(code: string, message: string, range?: SourceRange, details?: DiagnosticDetails): Diagnostic {
  return { severity: 'error', code, message, range, ...details };
}

export function warning(code: string, message: string, range?: SourceRange, details?: DiagnosticDetails): Diagnostic {
  return { severity: 'warning', code, message, range, ...details };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

/** Abandons one unit of work, such as an equation or a run. The stage that owns the unit catches and reports it. */
export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function fail(code: string, message: string, range?: SourceRange, details?: DiagnosticDetails): never {
  throw new DiagnosticError(error(code, message, range, details));
}

/** Thrown by a `checkpoint` callback to stop work that nobody waits for any more. No stage catches it. */
export class Cancelled extends Error {}
