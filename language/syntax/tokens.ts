// Turns a stretch of text into the tokens that the grammar names.
import { error, type Diagnostic, type SourceRange } from '../diagnostics';
import type { ClassOutline } from './outline';
import { Scanner } from './scanner';
import type { ClassDefinition } from './tree';

/** A source file, and the list to which faults found in it are added. */
export interface Source {
  readonly file: string;
  readonly text: string;
  readonly diagnostics: Diagnostic[];
  /** The classes that SCANNED_CLASS tokens stand for, by their offset. */
  readonly scanned?: ReadonlyMap<number, ClassDefinition>;
}

/** `endOffset` is exclusive. A token that recovery inserted has no length. */
export interface Token {
  /** A keyword or symbol, or the name of one of the grammar's terminals. */
  readonly kind: string;
  readonly image: string;
  readonly startOffset: number;
  readonly endOffset: number;
}

export function createToken(kind: string, image: string, startOffset: number, endOffset: number): Token {
  return { kind, image, startOffset, endOffset };
}

export function rangeIn(source: Source, start: number, end: number): SourceRange {
  return { file: source.file, start, end };
}

const UNCLOSED = new Map([
  ['STRING', 'This string has no closing quotation mark.'],
  ['IDENT', 'This quoted name has no closing apostrophe. Strings are written in double quotes.'],
  ['COMMENT', "This comment has no closing '*/'."],
  ['ANNOTATION', "This annotation lacks a closing ')'."],
]);

/** Each of `nested` becomes one token. */
export function tokenize(source: Source, from: number, to: number, nested: readonly ClassOutline[]): Token[] {
  const scanner = new Scanner(source.text, from, to);
  const tokens: Token[] = [];
  let nextNested = 0;
  let brackets = 0;
  for (let kind = scanner.next(); kind !== 'EOF'; kind = scanner.next()) {
    const { start } = scanner;
    if (nextNested < nested.length && start >= nested[nextNested].start) {
      const { start: classStart, end, isUnclosed } = nested[nextNested++];
      tokens.push(createToken('SCANNED_CLASS', '', classStart, end));
      if (isUnclosed) tokens.push(createToken(';', ';', end, end));
      scanner.end = end;
      continue;
    }
    if (scanner.isUnclosed) {
      const markLength = kind === 'ANNOTATION' ? 'annotation'.length : kind === 'COMMENT' ? 2 : 1;
      // A lost quotation mark pairs all later ones wrongly. The first string that runs over a line is the likely one.
      const runaway =
        kind === 'STRING' ? tokens.find((token) => token.kind === kind && /[\r\n]/.test(token.image)) : undefined;
      const mark = runaway?.startOffset ?? start;
      source.diagnostics.push(error('syntax', UNCLOSED.get(kind)!, rangeIn(source, mark, mark + markLength)));
      if (kind === 'COMMENT') continue;
    }
    if (kind === '[') brackets++;
    else if (kind === ']') brackets--;
    else if (kind === 'end') {
      if (brackets > 0 && !endsBlock(scanner.peek())) kind = 'END_INDEX';
      else brackets = 0;
    } else if (kind === 'initial') {
      const following = scanner.peek();
      if (following === 'equation' || following === 'algorithm') {
        kind = scanner.next() === 'equation' ? 'INITIAL_EQUATION' : 'INITIAL_ALGORITHM';
      }
    }
    const hasOwnText = kind === 'IDENT' || kind === 'NUMBER' || kind === 'STRING' || kind === 'INVALID';
    tokens.push(createToken(kind, hasOwnText ? scanner.image : kind, start, scanner.end));
  }
  return tokens;
}

function endsBlock(following: string): boolean {
  return following === 'IDENT' || following === 'if' || following === 'when' || following === 'while';
}
