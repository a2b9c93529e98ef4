// Works out from the tokens before the cursor what is being written there. Text that is being typed seldom parses.
import { CLASS_KEYWORDS } from '../../../language/syntax/outline';
import { nestedClassesOf } from '../../../language/syntax/scanned-class';
import { KEYWORDS, Scanner, type Lexeme } from '../../../language/syntax/scanner';
import { CLOSING_BRACKETS, OPENING_BRACKETS, SECTION_KEYWORDS, sentencesOf } from '../../../language/syntax/sentences';
import { classesAround, type Source } from '../source';

/** A dotted name without its subscripts. With a leading dot, the first part is empty. */
export type Path = readonly string[];

/** The sentence itself, or a bracket that is open at the cursor, with what its current item holds so far. */
export interface Level {
  readonly kind: 'sentence' | 'modification' | 'annotation' | 'call' | 'connect' | 'brackets';
  /** The name before the bracket. */
  readonly head: Path;
  /** The names in the item, up to its equals sign. */
  names: Path[];
  keywords: string[];
  /** After the equals sign of a declaration, modifier or named argument, or the `if` of a condition. */
  isInValue: boolean;
  /** The last name, or the first argument, of each earlier item. */
  readonly earlier: Path[];
}

export interface Cursor {
  readonly section: 'file' | 'elements' | 'equation' | 'algorithm';
  /** Outermost first. */
  readonly levels: readonly Level[];
  /** The parts before the last dot of the name at the cursor. */
  readonly qualifier: Path;
  /** The kind of the token before that name. Undefined at the start of a sentence. */
  readonly previous?: string;
  /** Of the word or the string that the cursor is in. */
  readonly wordStart: number;
  readonly isInString: boolean;
  readonly iterators: readonly string[];
  /** What an `end` here would close: `if`, `for`, `when` or `while`; otherwise undefined. */
  readonly openBlock?: string;
}

const isWord = (kind: string): boolean => kind === 'IDENT' || KEYWORDS.has(kind);

/** Undefined in a comment. */
export function cursorAt(source: Source, offset: number): Cursor | undefined {
  const { text } = source;
  const tokens = tokensBefore(source, offset);
  const last = tokens.at(-1);
  const isInside = last !== undefined && last.end >= offset;
  if (isInside && last.kind === 'COMMENT') return undefined;
  const isInString = isInside && last.kind === 'OPEN_STRING';
  const wordStart = isInString || (isInside && isWord(last.kind)) ? tokens.pop()!.start : offset;

  // The marker stands for the word, so that the last sentence is the one that it belongs to.
  const code = [...tokens.filter(({ kind }) => kind !== 'COMMENT'), { kind: 'CURSOR', start: wordStart, end: offset }];
  const sentences = sentencesOf(code);
  const current = sentences.pop()!;
  const headers: Lexeme[][] = [];
  for (const { first, last: end, depth, isHeader } of sentences) {
    const isContinuation = code[first].kind.startsWith('else');
    if (isHeader && !isContinuation) headers[depth] = code.slice(first, end + 1);
  }
  const isEnd = code[current.first].kind === 'end';
  headers.length = Math.min(headers.length, current.depth + Number(isEnd));
  const section = sectionOf(headers, classesAround(source, offset).length > 0);

  const sentence = code.slice(current.first, -1);
  const reader = new SentenceReader(text, section === 'equation' || section === 'algorithm');
  sentence.forEach((token, at) => reader.read(token, sentence[at - 1]));
  const qualifier = sentence.at(-1)?.kind === '.' ? reader.path : [];
  const nameStart = qualifier.length > 0 ? reader.pathStart : wordStart;
  if (qualifier.length === 0) reader.endName();
  return {
    section,
    levels: reader.levels,
    qualifier,
    previous: sentence.findLast(({ start }) => start < nameStart)?.kind,
    wordStart,
    isInString,
    iterators: [...headers, sentence].flatMap((each) => iteratorsIn(text, each ?? [])),
    openBlock: /^(if|for|when|while)$/.exec(headers.at(-1)?.[0].kind ?? '')?.[0],
  };
}

/** Those of the innermost class, without its nested classes. */
function tokensBefore(source: Source, offset: number): Lexeme[] {
  const [definition] = classesAround(source, offset);
  const skipped = definition ? nestedClassesOf(definition) : source.stored.classes;
  const scanner = new Scanner(source.text, definition?.range.start ?? 0, offset, {
    comments: true,
    insideAnnotations: true,
  });
  const tokens: Lexeme[] = [];
  let next = 0;
  while (scanner.next() !== 'EOF') {
    const { kind, start, end, isUnclosed } = scanner;
    if (next < skipped.length && start >= skipped[next].range.start) scanner.end = skipped[next++].range.end;
    else if (kind === 'COMMENT' && !isUnclosed && source.text[start + 1] === '*') continue;
    else tokens.push({ kind: kind === 'STRING' && isUnclosed ? 'OPEN_STRING' : kind, start, end });
  }
  return tokens;
}

function sectionOf(headers: readonly (Lexeme[] | undefined)[], isInClass: boolean): Cursor['section'] {
  const keyword = headers[0]?.findLast(({ kind }) => SECTION_KEYWORDS.has(kind))?.kind;
  if (keyword === 'equation' || keyword === 'algorithm') return keyword;
  return isInClass ? 'elements' : 'file';
}

function iteratorsIn(text: string, tokens: readonly Lexeme[]): string[] {
  const isIterator = ({ kind }: Lexeme, at: number): boolean =>
    kind === 'IDENT' && (tokens[at - 1]?.kind === 'for' || tokens[at + 1]?.kind === 'in');
  return tokens.filter(isIterator).map(({ start, end }) => text.slice(start, end));
}

const newLevel = (kind: Level['kind'], head: Path): Level => ({
  kind,
  head,
  names: [],
  keywords: [],
  isInValue: false,
  earlier: [],
});

class SentenceReader {
  readonly levels: Level[] = [newLevel('sentence', [])];
  /** The name that is being read. */
  path: string[] = [];
  pathStart = 0;
  /** The names that wait for their subscripts to close, as `a` does in `a[i].b`. */
  private readonly interrupted: { path: string[]; pathStart: number }[] = [];

  constructor(
    private readonly text: string,
    private readonly isEquation: boolean,
  ) {}

  private get level(): Level {
    return this.levels[this.levels.length - 1];
  }

  read({ kind, start, end }: Lexeme, previous: Lexeme | undefined): void {
    if (kind === 'IDENT' || kind === 'der' || kind === '.') {
      // In `Real .x` and `a = .A.b`, the dot starts a name.
      const continues = kind === '.' ? this.path.length > 0 && previous?.end === start : previous?.kind === '.';
      if (!continues) {
        this.endName();
        this.pathStart = start;
      }
      if (kind !== '.' || !continues) this.path.push(kind === '.' ? '' : this.text.slice(start, end));
    } else if (OPENING_BRACKETS.has(kind)) this.open(kind, previous?.kind);
    else if (CLOSING_BRACKETS.has(kind)) this.close();
    else {
      this.endName();
      this.separator(kind);
    }
  }

  endName(): void {
    if (this.path.length > 0 && !this.level.isInValue) this.level.names.push(this.path);
    this.path = [];
  }

  private open(bracket: string, previous: string | undefined): void {
    const { level, path, pathStart } = this;
    const isDeclaring =
      !level.isInValue && (level.kind === 'sentence' ? !this.isEquation : level.kind === 'modification');
    let kind: Level['kind'] = 'brackets';
    if (bracket === '(') {
      if (previous === 'annotation' || (level.kind === 'annotation' && !level.isInValue)) kind = 'annotation';
      else if (previous === 'connect') kind = 'connect';
      else if (path.length > 0) kind = isDeclaring ? 'modification' : 'call';
      this.endName();
    }
    this.interrupted.push({ path: this.path, pathStart });
    this.levels.push(newLevel(kind, previous === 'annotation' ? [] : path));
    this.path = [];
  }

  private close(): void {
    this.endName();
    if (this.levels.length === 1) return;
    this.levels.pop();
    ({ path: this.path, pathStart: this.pathStart } = this.interrupted.pop()!);
  }

  private separator(kind: string): void {
    const { level } = this;
    if (kind === ',') {
      level.earlier.push(level.names.at(-1) ?? []);
      // The names of one clause share its type.
      level.names = level.kind === 'sentence' ? level.names.slice(0, 1) : [];
      if (level.kind !== 'sentence') level.keywords = [];
      level.isInValue = false;
    } else if (kind === '=' && level.keywords.some((keyword) => CLASS_KEYWORDS.has(keyword) || keyword === 'import')) {
      level.keywords.push(kind);
    } else if (kind === '=' || kind === ':=' || kind === 'if') level.isInValue = true;
    else if (KEYWORDS.has(kind)) {
      level.keywords.push(kind);
      if (kind === 'constrainedby') level.isInValue = false;
    }
  }
}
