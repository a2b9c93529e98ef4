// What all parts of lowering share: ranges, names, strings and the reporting of faults.
import type { AstNode } from 'langium';
import { error, warning, type Diagnostic, type Fix, type SourceRange } from '../diagnostics';
import type * as ast from './generated/ast';
import type { Span } from './grammar-parser';
import { MAX_SYNTAX_ERRORS } from './limits';
import { rangeIn, type Source } from './tokens';
import type { Identifier, Name } from './tree';

export const NONE: readonly never[] = Object.freeze([]);

export function spanOf(node: AstNode): Span {
  return node as AstNode & Span;
}

export function rangeOf(source: Source, node: AstNode): SourceRange {
  const { $start, $end } = spanOf(node);
  return { file: source.file, start: $start, end: $end };
}

/** The range of the word that a node starts with. */
export function leadingRange(source: Source, node: AstNode, word: string): SourceRange {
  const { $start } = spanOf(node);
  return rangeIn(source, $start, $start + word.length);
}

export function lowerList<A, B>(
  source: Source,
  nodes: readonly A[],
  lower: (source: Source, node: A) => B,
): readonly B[] {
  return nodes.length === 0 ? NONE : nodes.map((node) => lower(source, node));
}

/** Specification A.1: the redundant escapes do not make a quoted name different. */
export function plainName(name: string): string {
  return name[0] === "'"
    ? name.replace(/\\(.)/g, (escape, sign) => (sign === '?' || sign === '"' ? sign : escape))
    : name;
}

/** Lowers any node that starts with its name. */
export function lowerIdentifier(source: Source, node: AstNode & { name: string }): Identifier {
  return { name: plainName(node.name), range: leadingRange(source, node, node.name) };
}

export function lowerName(source: Source, node: ast.Name): Name {
  return {
    isGlobal: node.isGlobal,
    parts: lowerList(source, node.parts, lowerIdentifier),
    range: rangeOf(source, node),
  };
}

const ESCAPES = new Map(Object.entries({ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }));

/** An unknown escape keeps its backslash, as in a Windows path. Line ends become line feeds. */
export function unescapeString(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\([abfnrtv'"?\\])|\r\n?/g, (_, sign?: string) =>
      sign === undefined ? '\n' : (ESCAPES.get(sign) ?? sign),
    );
}

export function lowerDescription(strings: readonly string[]): string | undefined {
  return strings.length === 0 ? undefined : strings.map(unescapeString).join('');
}

export function replacement(range: SourceRange, text: string): Fix {
  return { title: `Change to '${text}'`, edits: [{ range, text }] };
}

/** Says nothing where recovery has reported a fault already, since the tree there is its guess. */
export function reportError(source: Source, message: string, range: SourceRange, fix?: Fix): void {
  const touches = ({ severity, range: other }: Diagnostic): boolean =>
    severity === 'error' && other!.start <= range.end && range.start <= other!.end;
  if (source.diagnostics.slice(0, MAX_SYNTAX_ERRORS).some(touches)) return;
  source.diagnostics.push(error('syntax', message, range, fix && { fixes: [fix] }));
}

export function reportModelica2(source: Source, message: string, range: SourceRange, fix: Fix): void {
  source.diagnostics.push(warning('deprecated', message, range, { fixes: [fix] }));
}
