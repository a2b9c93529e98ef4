// Annotations are kept as stretches of text, and parsed when they are read.
import type { AstNode } from 'langium';
import type { Diagnostic, SourceRange } from '../diagnostics';
import type * as ast from './generated/ast';
import { lowerDescription, NONE, rangeOf } from './lower-basics';
import { lowerArguments } from './lower-element';
import { parseRule } from './recovery';
import { Scanner } from './scanner';
import type { Source } from './tokens';
import type { Annotation, Argument, Described, ElementModification, Node } from './tree';

const KEYWORD_LENGTH = 'annotation'.length;

class LazyAnnotation implements Annotation {
  readonly #text: string;
  /** More than one where a Modelica 2 class has several annotations. */
  readonly #clauses: readonly SourceRange[];
  #found?: Map<string, readonly ElementModification[]>;
  #arguments?: readonly Argument[];
  readonly range: SourceRange;

  constructor(text: string, clauses: readonly SourceRange[]) {
    this.#text = text;
    this.#clauses = clauses;
    this.range = clauses[clauses.length - 1];
  }

  get arguments(): readonly Argument[] {
    return (this.#arguments ??= this.#clauses.flatMap((clause) => parseAnnotation(this.#text, clause, [])));
  }

  find(name: string): readonly ElementModification[] {
    let found = this.#found?.get(name);
    if (!found) {
      found = this.#clauses.flatMap((clause) => parseEntries(this.#text, clause, name));
      (this.#found ??= new Map()).set(name, found);
    }
    return found;
  }
}

/** Parses the whole of `annotation(...)`, and adds its faults to `diagnostics`. */
export function parseAnnotation(
  text: string,
  { file, start, end }: SourceRange,
  diagnostics: Diagnostic[],
): readonly Argument[] {
  const source = { file, text, diagnostics };
  return lowerArguments(
    source,
    parseRule<ast.ClassModification>(source, 'ClassModification', start + KEYWORD_LENGTH, end),
  );
}

function parseEntries(text: string, { file, start, end }: SourceRange, name: string): readonly ElementModification[] {
  if (!text.slice(start, end).includes(name)) return NONE;
  const source: Source = { file, text, diagnostics: [] };
  const scanner = new Scanner(text, start + KEYWORD_LENGTH, end);
  const entries: ast.Argument[] = [];
  scanner.next();
  while (scanner.next() !== 'EOF') {
    const entryStart = scanner.start;
    while (scanner.kind === 'each' || scanner.kind === 'final') scanner.next();
    const isWanted = scanner.image === name;
    skipEntry(scanner);
    const entry = isWanted ? parseRule<ast.Argument>(source, 'Argument', entryStart, scanner.start) : undefined;
    if (entry) entries.push(entry);
  }
  return lowerArguments(source, { arguments: entries }).filter((argument) => argument.kind === 'modify');
}

/** Moves to the comma or parenthesis that ends a top-level entry. */
function skipEntry(scanner: Scanner): void {
  let depth = 0;
  for (let kind = scanner.kind; kind !== 'EOF'; kind = scanner.next()) {
    if (kind === '(') scanner.end = scanner.groupEnd(scanner.start);
    else if (kind === '[' || kind === '{') depth++;
    else if (kind === ']' || kind === '}') depth--;
    else if (depth <= 0 && (kind === ',' || kind === ')')) return;
  }
}

export function lowerAnnotations(source: Source, nodes: readonly ast.Annotation[]): Annotation | undefined {
  if (nodes.length === 0) return undefined;
  return new LazyAnnotation(
    source.text,
    nodes.map((node) => rangeOf(source, node)),
  );
}

export function lowerAnnotation(source: Source, node: ast.Annotation | undefined): Annotation | undefined {
  return node && lowerAnnotations(source, [node]);
}

export function lowerDescribed(
  source: Source,
  node: AstNode & { description: string[]; annotation?: ast.Annotation },
): Node & Described {
  return {
    description: lowerDescription(node.description),
    annotation: lowerAnnotation(source, node.annotation),
    range: rangeOf(source, node),
  };
}
