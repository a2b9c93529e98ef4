import type { Diagnostic } from '../diagnostics';
import { parseAnnotation } from './annotation';
import { nestedClassesOf } from './scanned-class';
import { Scanner } from './scanner';
import type { ClassDefinition, StoredDefinition } from './tree';

/** Every syntax error and warning of a scanned file, in the order of the text. */
export function syntaxDiagnosticsOf(scanned: StoredDefinition, text: string): Diagnostic[] {
  const diagnostics = [...scanned.diagnostics];
  const visit = (definition: ClassDefinition): void => {
    for (const diagnostic of definition.content.diagnostics) diagnostics.push(diagnostic);
    nestedClassesOf(definition).forEach(visit);
  };
  scanned.classes.forEach(visit);

  const scanner = new Scanner(text);
  while (scanner.next() !== 'EOF') {
    if (scanner.kind !== 'ANNOTATION' || scanner.isUnclosed) continue;
    parseAnnotation(text, { file: scanned.file, start: scanner.start, end: scanner.end }, diagnostics);
  }
  return diagnostics.sort((a, b) => a.range!.start - b.range!.start);
}
