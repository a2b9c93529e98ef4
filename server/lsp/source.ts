// Files as the language features see them, and the conversions between offsets and LSP's positions.
import type { Location, Position, Range } from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { SourceRange } from '../../language/diagnostics';
import type { ClassScope, Environment } from '../../language/instance/environment';
import type { Frame } from '../../language/instance/frame';
import { attempt, frameOf } from '../../language/instance/navigation';
import type { Libraries } from '../../language/library/libraries';
import { nestedClassesOf } from '../../language/syntax/scanned-class';
import type { ClassDefinition, StoredDefinition } from '../../language/syntax/tree';

/** One version of a file, with the lookup that belongs to it. */
export interface Source {
  readonly uri: string;
  readonly file: string;
  readonly text: string;
  readonly stored: StoredDefinition;
  readonly libraries: Libraries;
  readonly environment: Environment;
  offsetAt(position: Position): number;
  rangeAt(span: { readonly start: number; readonly end: number }): Range;
}

export type Positions = Pick<Libraries, 'positionOf'>;

/** A document that has no file, such as an untitled one, goes by its URI. */
export function fileOfUri(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : parsed.toString();
}

export function uriOfFile(file: string): string {
  return /^[a-z][\w+.-]+:/i.test(file) ? file : URI.file(file).toString();
}

export function rangeOf(libraries: Positions, { file, start, end }: SourceRange): Range {
  const [first, last] = [libraries.positionOf(file, start), libraries.positionOf(file, end)];
  return {
    start: { line: first.line - 1, character: first.column - 1 },
    end: { line: last.line - 1, character: last.column - 1 },
  };
}

export function locationOf(libraries: Positions, range: SourceRange): Location {
  return { uri: uriOfFile(range.file), range: rangeOf(libraries, range) };
}

/** A cursor just after the last character counts as inside. */
export function touches({ start, end }: { readonly start: number; readonly end: number }, offset: number): boolean {
  return start <= offset && offset <= end;
}

/** Innermost first. */
export function classesAround({ stored, text }: Source, offset: number): ClassDefinition[] {
  const around: ClassDefinition[] = [];
  // A class that still lacks its `end` reaches to the end of the file.
  const textEnd = text.trimEnd().length;
  const isAround = ({ range }: ClassDefinition): boolean => touches(range, Math.min(offset, textEnd));
  for (let found = stored.classes.find(isAround); found; found = nestedClassesOf(found).find(isAround)) {
    around.unshift(found);
  }
  return around;
}

export function scopeOf(
  { environment }: Pick<Source, 'environment'>,
  definition: ClassDefinition,
): ClassScope | undefined {
  return attempt(() => environment.scopeOf(definition));
}

export function scopeAt(source: Source, offset: number): ClassScope | undefined {
  const [innermost] = classesAround(source, offset);
  return innermost && scopeOf(source, innermost);
}

/** Where a name written at `offset` is looked up. */
export function frameAt(source: Source, offset: number): Frame {
  const scope = scopeAt(source, offset);
  return (scope && attempt(() => frameOf(scope))) ?? source.environment.topFrame;
}
