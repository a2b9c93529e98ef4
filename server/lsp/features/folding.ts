import { FoldingRangeKind, type FoldingRange } from 'vscode-languageserver';
import { lexemesOf, type Lexeme } from '../../../language/syntax/scanner';
import { SECTION_KEYWORDS, sentencesOf, type Sentence } from '../../../language/syntax/sentences';
import type { Source } from '../source';

const GRAPHICS = /\b(Placement|Icon|Diagram|Line)\s*\(/;

interface Fold extends FoldingRange {
  readonly isGraphical?: boolean;
}

/** Classes, sections, control structures, comments and annotations. An editor takes one range for each first line. */
function foldsOf(source: Source): Fold[] {
  const { text } = source;
  const lexemes = lexemesOf(text, 0, text.length, { comments: true });
  const tokens = lexemes.filter(({ kind }) => kind !== 'COMMENT');
  const folds = new Map<number, Fold>();
  const add = (span: Pick<Lexeme, 'start' | 'end'>, details?: Partial<Fold>): void => {
    const { start, end } = source.rangeAt(span);
    if (end.line > start.line && !folds.has(start.line))
      folds.set(start.line, { startLine: start.line, endLine: end.line, ...details });
  };

  const open: Sentence[] = [];
  const closeUpTo = (depth: number, last: Lexeme, isSection: boolean): void => {
    // A section keyword ends the section before it, but not the class.
    while (open.length > 0 && open.at(-1)!.depth >= depth) {
      if (isSection && !startsSection(tokens, open.at(-1)!)) break;
      add({ start: tokens[open.pop()!.first].start, end: last.end });
    }
  };
  for (const sentence of sentencesOf(tokens)) {
    const isSection = startsSection(tokens, sentence);
    if (sentence.first > 0 && tokens[sentence.first].kind !== 'external')
      closeUpTo(sentence.depth, tokens[sentence.first - 1], isSection);
    if (sentence.isHeader) open.push(sentence);
  }
  if (tokens.length > 0) closeUpTo(0, tokens[tokens.length - 1], false);

  for (let at = 0; at < lexemes.length; at++) {
    const { kind, start, end } = lexemes[at];
    if (kind === 'ANNOTATION') {
      // One that has a line of its own folds into the declaration above it.
      const previous = lexemes[at - 1];
      const isGraphical = GRAPHICS.test(text.slice(start, end));
      const isOnOneLine = !/[\r\n]/.test(text.slice(start, end));
      add(
        { start: isOnOneLine && isGraphical && previous?.kind !== ';' ? (previous?.end ?? start) : start, end },
        { isGraphical },
      );
    } else if (kind === 'COMMENT') {
      while (lexemes[at + 1]?.kind === 'COMMENT') at++;
      add({ start, end: lexemes[at].end }, { kind: FoldingRangeKind.Comment });
    }
  }
  return [...folds.values()].sort((a, b) => a.startLine - b.startLine);
}

function startsSection(tokens: readonly Lexeme[], { last, isHeader }: Sentence): boolean {
  return isHeader && SECTION_KEYWORDS.has(tokens[last].kind);
}

export function foldingRanges(source: Source): FoldingRange[] {
  return foldsOf(source).map(({ isGraphical, ...range }) => range);
}

export function graphicalAnnotationLines(source: Source): number[] {
  return foldsOf(source).flatMap(({ isGraphical, startLine }) => (isGraphical ? [startLine] : []));
}
