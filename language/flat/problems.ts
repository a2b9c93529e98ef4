import { DiagnosticError, type Diagnostic, type SourceRange } from '../diagnostics';

/** Collects diagnostics. A statement gives one message of a kind, however many instances and loop passes it has. */
export class Problems {
  readonly diagnostics: Diagnostic[] = [];
  private readonly seen = new Set<string>();

  add(diagnostic: Diagnostic): void {
    const key = `${diagnostic.code} ${diagnostic.range?.file} ${diagnostic.range?.start}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.diagnostics.push(diagnostic);
  }

  /** Records a fault that was thrown, at `range` if it has no place of its own. Anything else is thrown on. */
  caught(problem: unknown, range: SourceRange | undefined): void {
    if (!(problem instanceof DiagnosticError)) throw problem;
    this.add({ ...problem.diagnostic, range: problem.diagnostic.range ?? range });
  }
}
