import { DiagnosticError, type Diagnostic } from '../diagnostics';
import { syntaxDiagnosticsOf } from './file-diagnostics';
import type * as ast from './generated/ast';
import { lowerName, NONE, rangeOf, reportError } from './lower-basics';
import { lowerExpression } from './lower-expression';
import { outlineOf, type ClassOutline } from './outline';
import { parseRule } from './recovery';
import { ScannedClass } from './scanned-class';
import type { Source } from './tokens';
import type { Expression, Name, StoredDefinition } from './tree';

/** Reads only the outline of a file. `diagnostics` covers what lies outside its classes. */
export function scanFile(file: string, text: string): StoredDefinition {
  let outlines: ClassOutline[];
  try {
    outlines = outlineOf(file, text);
  } catch (thrown) {
    if (!(thrown instanceof DiagnosticError)) throw thrown;
    return { file, classes: NONE, diagnostics: [thrown.diagnostic] };
  }
  const source: Source = { file, text, diagnostics: [] };
  const node = parseRule<ast.StoredDefinition>(source, 'StoredDefinition', 0, text.length, outlines);
  const classes = outlines.map((outline) => new ScannedClass(file, text, outline));
  for (const { isInner, isOuter, isRedeclare, isReplaceable, nameRange } of classes) {
    if (isInner || isOuter || isRedeclare || isReplaceable) {
      reportError(source, 'A class at the top of a file cannot be inner, outer, replaceable or redeclared.', nameRange);
    }
  }
  return { file, within: node?.within && lowerWithin(source, node.within), classes, diagnostics: source.diagnostics };
}

function lowerWithin(source: Source, node: ast.WithinClause): Name {
  return node.name ? lowerName(source, node.name) : { isGlobal: false, parts: NONE, range: rangeOf(source, node) };
}

/** Like `scanFile`, but reading `diagnostics` parses every class and annotation, and gives the faults of all. */
export function parseFile(file: string, text: string): StoredDefinition {
  return withAllDiagnostics(scanFile(file, text), text);
}

export function withAllDiagnostics(
  scanned: StoredDefinition,
  text: string,
  more: readonly Diagnostic[] = NONE,
): StoredDefinition {
  let diagnostics: readonly Diagnostic[] | undefined;
  return {
    file: scanned.file,
    within: scanned.within,
    classes: scanned.classes,
    get diagnostics() {
      return (diagnostics ??= [...more, ...syntaxDiagnosticsOf(scanned, text)]);
    },
  };
}

export function parseExpression(
  file: string,
  text: string,
): { expression?: Expression; diagnostics: readonly Diagnostic[] } {
  const source: Source = { file, text, diagnostics: [] };
  const node = parseRule<ast.Expression>(source, 'Expression', 0, text.length);
  const expression = node && lowerExpression(source, node);
  return { expression: source.diagnostics.length === 0 ? expression : undefined, diagnostics: source.diagnostics };
}
