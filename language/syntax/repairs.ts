// The repairs that recovery tries for a syntax error, from the most likely to dropping the whole sentence.
import { distance } from 'fastest-levenshtein';
import type { ParseFailure } from './grammar-parser';
import type { Token } from './tokens';

/** Replaces the tokens from `from` up to `to` by new ones of the given kinds. */
export interface Repair {
  readonly from: number;
  readonly to: number;
  readonly insert: readonly string[];
  /** A guess at what the author meant, where the tokens alone do not tell. */
  readonly cause?: 'section' | 'keyword';
}

const kinds = (list: string): Set<string> => new Set(list.split(' '));
const SECTION_STARTS = 'equation algorithm INITIAL_EQUATION INITIAL_ALGORITHM public protected external';
const BEFORE_SENTENCE = kinds(`; ${SECTION_STARTS}`);
const AFTER_SENTENCE = kinds(`end elsewhen SCANNED_CLASS ${SECTION_STARTS}`);
const BEFORE_BODY = kinds('then loop else');
const LEADING_KEYWORDS = kinds(
  'parameter constant discrete input output flow stream inner outer final replaceable extends import partial model ' +
    'block record connector package function type class equation algorithm protected public connect when within',
);
export const BLOCKS = ['if', 'for', 'when', 'while'];
const BLOCK_STARTS = new Set([...BLOCKS, 'else', 'elseif', 'elsewhen']);
const CLOSERS = new Map(Object.entries({ '(': ')', '[': ']', '{': '}' }));

/** One failure of the parser, and the sentence that it lies in. */
export class Fault {
  readonly index: number;
  readonly start: number;
  /** The index of the sentence's semicolon, or of the keyword that cuts it short. */
  readonly end: number;

  constructor(
    private readonly text: string,
    private readonly tokens: readonly Token[],
    private readonly failure: ParseFailure,
  ) {
    this.index = failure.index;
    this.start = this.sentenceStart();
    // A semicolon in a matrix ends a row, unless the matrix is never closed.
    const openMatrices = this.closersBefore(this.index).filter((closer) => closer === ']').length;
    const end = this.sentenceEnd(openMatrices);
    this.end = this.kindAt(end) === ';' ? end : this.sentenceEnd(0);
  }

  /** The index of the last token on the failing line, within the sentence. */
  get lineEnd(): number {
    let at = this.index;
    while (at < this.end && !this.startsLine(at + 1)) at++;
    return at;
  }

  /** Those that keep all or nearly all of the text. */
  *smallRepairs(): Iterable<Repair> {
    const { index, start, tokens } = this;
    const { expected } = this.failure;
    const insertion = (...insert: string[]): Repair => ({ from: index, to: index, insert });
    const replacement = (...insert: string[]): Repair => ({ from: index, to: index + 1, insert });
    const [previous, kind] = [this.kindAt(index - 1), this.kindAt(index)];
    const closers = this.closersBefore(index);

    if (kind === 'INVALID' && /^[#%]$/.test(tokens[index].image))
      yield { from: index, to: this.commentEnd(), insert: [] };
    if (previous === 'end') {
      if (expected && BLOCKS.includes(expected))
        yield { from: index - 1, to: index - 1, insert: ['end', expected, ';'] };
      if (expected) yield* [insertion(expected), replacement(expected)];
    } else if (expected === 'end') {
      for (const block of BLOCKS) yield insertion('end', block, ';');
      if (index === tokens.length) yield insertion('end', 'IDENT');
    }
    const keyword = this.keywordMeantAt(start);
    if (keyword) yield { from: start, to: start + 1, insert: [keyword], cause: 'keyword' };
    if (index - start <= 2 || (closers.length === 0 && (kind === '=' || kind === ':='))) {
      for (const section of kind === ':=' ? ['algorithm'] : ['equation', 'public'])
        yield { from: start, to: start, insert: [section], cause: 'section' };
    }

    const mayEndHere = this.startsLine(index) || index === tokens.length || AFTER_SENTENCE.has(kind);
    if (mayEndHere && index > start) yield insertion(';');
    // An unfinished line swallows the start of the next.
    let lineStart = index - 1;
    while (lineStart > start && !this.startsLine(lineStart)) lineStart--;
    if (lineStart > start && !this.startsLine(index)) yield* this.endings(lineStart);
    if (previous === 'NUMBER' && (kind === 'IDENT' || kind === '(') && !mayEndHere) yield insertion('*');
    if (closers.length > 0) yield insertion(',');
    if (expected && expected !== 'end' && expected !== ';') yield insertion(expected);
    if (expected === 'else') yield insertion('else', 'MISSING');
    if (expected === 'loop' && kind === '=') yield replacement('in');
    if (closers.length > 1) yield insertion(...closers);
    if (index > start || kind === '=') yield* [insertion('MISSING'), insertion('MISSING', ...closers)];
    if (mayEndHere && index > start) yield* this.endings(index);
    if (index < tokens.length && (kind !== ';' || index === start || this.failure.rule === 'ClassDefinition'))
      yield replacement();
    if (index === tokens.length) yield insertion(...closers, ';', 'end', 'IDENT');
  }

  /** Those that keep only the block that the sentence opens, or the name that it declares, or nothing. */
  *largeRepairs(): Iterable<Repair> {
    const { index, start, end } = this;
    const sentences = [start];
    // Elsewhere, these words belong to an if-expression.
    const hasBody = BLOCK_STARTS.has(this.kindAt(start));
    for (let at = start; hasBody && at < index && sentences.length < 8; at++)
      if (BEFORE_BODY.has(this.kindAt(at))) sentences.push(at + 1);
    const afterEnd = this.kindAt(end) === ';' ? end + 1 : end;
    for (const first of sentences.reverse()) {
      const opener = this.kindAt(first);
      if (BLOCK_STARTS.has(opener) && opener !== 'else') {
        const insert = opener === 'for' ? ['IDENT', 'loop'] : ['MISSING', opener === 'while' ? 'loop' : 'then'];
        yield { from: first + 1, to: afterEnd, insert };
      }
      let cut = first + 1;
      while (cut < index && this.kindAt(cut) !== '(' && this.kindAt(cut) !== '=') cut++;
      if (cut <= index) yield { from: cut, to: afterEnd, insert: afterEnd < this.tokens.length ? [';'] : [] };
      yield { from: first, to: afterEnd, insert: [] };
    }
    yield { from: index, to: afterEnd, insert: [] };
  }

  private kindAt(at: number): string {
    return this.tokens[at]?.kind ?? 'EOF';
  }

  private startsLine(at: number): boolean {
    const { tokens } = this;
    return /[\r\n]/.test(this.text.slice(tokens[at - 1]?.endOffset ?? 0, tokens[at]?.startOffset));
  }

  private commentEnd(): number {
    let at = this.index + 1;
    while (at < this.tokens.length && !this.startsLine(at)) at++;
    return at;
  }

  /** Ways to end the sentence before the token `at`. */
  private *endings(at: number): Iterable<Repair> {
    const closers = this.closersBefore(at);
    const lasts = [[], ['MISSING'], ['IDENT'], ['IDENT', 'IDENT'], [',', 'IDENT'], ['IDENT', ',', 'IDENT']];
    for (const last of lasts) yield { from: at, to: at, insert: [...last, ...closers, ';'] };
  }

  private closersBefore(index: number): string[] {
    const closers: string[] = [];
    for (let at = this.start; at < index; at++) {
      if (CLOSERS.has(this.kindAt(at))) closers.push(CLOSERS.get(this.kindAt(at))!);
      else if (this.kindAt(at) === closers.at(-1)) closers.pop();
    }
    return closers.reverse();
  }

  private keywordMeantAt(at: number): string | undefined {
    if (this.kindAt(at) !== 'IDENT') return undefined;
    const word = this.tokens[at].image.toLowerCase();
    return [...LEADING_KEYWORDS].find((keyword) => distance(word, keyword) <= Math.floor((keyword.length - 1) / 4));
  }

  private sentenceStart(): number {
    const { tokens } = this;
    let brackets = 0;
    let start = 0;
    for (let at = 0; at < this.index; at++) {
      const { kind } = tokens[at];
      if (kind === '[') brackets++;
      else if (kind === ']') brackets--;
      else if (BEFORE_SENTENCE.has(kind) && brackets <= 0) start = at + 1;
    }
    if (start > 0) return start;
    // The first sentence of a class follows its header, which has no semicolon.
    const name = tokens.findIndex(({ kind }) => kind === 'IDENT');
    if (name < 1 || !/^(class|model|block|record|connector|package|function)$/.test(tokens[name - 1].kind)) return 0;
    start = name + (this.kindAt(name + 1) === 'STRING' ? 2 : 1);
    return this.kindAt(name + 1) === '=' || start > this.index ? 0 : start;
  }

  private sentenceEnd(brackets: number): number {
    const { tokens, index } = this;
    for (let at = index; at < tokens.length; at++) {
      const { kind } = tokens[at];
      if (kind === '[') brackets++;
      else if (kind === ']') brackets--;
      else if (kind === ';' ? brackets <= 0 : at > index && AFTER_SENTENCE.has(kind)) return at;
    }
    return tokens.length;
  }
}
