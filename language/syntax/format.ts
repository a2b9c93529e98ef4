// The formatter. It changes only the white space between tokens, so comments and meaning stay as they are.
// Each sentence gets a line of its own; within a sentence, the author's line breaks are kept.
import { KEYWORDS, lexemesOf, Scanner, type Lexeme } from './scanner';
import { CLOSING_BRACKETS, OPENING_BRACKETS, sentencesOf, type Sentence } from './sentences';

export interface WhiteSpaceEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const LINE_END = /\r\n?|\n/g;
const TIGHT_AFTER = new Set(['(', '[', '{', '.', '*', '/', '^', ':']);
const TIGHT_BEFORE = new Set([')', ']', '}', ',', ';', '*', '/', '^']);
const OPERAND_ENDS = new Set(['IDENT', 'NUMBER', 'STRING', 'true', 'false', 'end', ')', ']', '}']);
const CALLED_KEYWORDS = new Set(['der', 'initial', 'pure', 'connect', 'enumeration']);
const KEEPS_GAP_AFTER = new Set(['COMMENT', 'annotation']);
const SIGNS = new Set(['+', '-', '.+', '.-']);

interface OpenBracket {
  /** That of the line on which it opens. */
  readonly lineIndent: string;
  /** That of the lines which start inside it. */
  readonly indent: string;
  /** Annotations are written by tools, and the rows of a matrix are often aligned: both keep their spacing. */
  readonly keepsSpacing: boolean;
}

/** Gives no edits where a string or comment is unclosed, since then nobody knows what is code. */
export function formattingEdits(text: string, indentUnit = '  '): WhiteSpaceEdit[] {
  const scanner = new Scanner(text, 0, text.length, { comments: true, insideAnnotations: true });
  const lexemes: Lexeme[] = [];
  while (scanner.next() !== 'EOF') {
    if (scanner.isUnclosed) return [];
    lexemes.push({ kind: scanner.kind, start: scanner.start, end: scanner.end });
  }
  return new Layout(text, lexemes, indentUnit).run();
}

export function formatText(text: string, indentUnit?: string): string {
  let formatted = '';
  let done = 0;
  for (const edit of formattingEdits(text, indentUnit)) {
    formatted += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return formatted + text.slice(done);
}

class Layout {
  private readonly edits: WhiteSpaceEdit[] = [];
  private readonly tokens: readonly Lexeme[];
  private readonly lineEnd: string;
  private brackets: OpenBracket[] = [];
  private next = 0;
  private sentenceEnd = 0;
  private lineIndent = '';
  /** Characters on the current line after its indentation. */
  private lineLength = 0;

  constructor(
    private readonly text: string,
    private readonly lexemes: readonly Lexeme[],
    private readonly unit: string,
  ) {
    this.tokens = lexemes.filter(({ kind }) => kind !== 'COMMENT');
    this.lineEnd = text.match(/\r\n?|\n/)?.[0] ?? '\n';
  }

  run(): WhiteSpaceEdit[] {
    let bodyDepth = 0;
    for (const sentence of sentencesOf(this.tokens)) {
      const isEnd = ['end', 'else', 'elseif', 'elsewhen'].includes(this.tokens[sentence.first].kind);
      this.placeComments(this.unit.repeat(isEnd ? bodyDepth : sentence.depth));
      this.placeSentence(sentence);
      bodyDepth = sentence.depth + Number(sentence.isHeader);
    }
    this.placeComments('');
    const end = this.lexemes.at(-1)?.end;
    if (end !== undefined) this.replace(end, this.text.length, this.lineEnd);
    return this.edits;
  }

  private placeSentence({ first, last, depth }: Sentence): void {
    const base = this.unit.repeat(depth);
    const isImport = this.tokens[first].kind === 'import';
    this.brackets = [];
    this.sentenceEnd = this.tokens[last].end;
    this.place(this.lineBreak(base, 1));
    for (let at = first + 1; at <= last; at++) {
      const { kind } = this.tokens[at];
      const open = this.brackets.at(-1);
      const indent = open?.indent ?? base + this.unit;
      this.placeComments(indent);
      const isClosing = CLOSING_BRACKETS.has(kind);
      if (this.lineBreaks() > 0) this.place(this.lineBreak(isClosing && open ? open.lineIndent : indent));
      else if (open?.keepsSpacing || KEEPS_GAP_AFTER.has(this.lexemes[this.next - 1].kind)) this.place(this.gap());
      else this.place(this.needsSpace(at, isImport) || this.wouldMerge(at) ? ' ' : '');
      if (isClosing) this.brackets.pop();
    }
  }

  private placeComments(indent: string): void {
    while (this.lexemes[this.next]?.kind === 'COMMENT') {
      this.place(this.next === 0 || this.lineBreaks() > 0 ? this.lineBreak(indent) : this.gap() || ' ');
    }
  }

  private gap(): string {
    return this.text.slice(this.lexemes[this.next - 1]?.end ?? 0, this.lexemes[this.next].start);
  }

  private lineBreaks(): number {
    return this.gap().match(LINE_END)?.length ?? 0;
  }

  /** Keeps at most one empty line. */
  private lineBreak(indent: string, atLeast = 0): string {
    const count = this.next === 0 ? 0 : Math.min(2, Math.max(atLeast, this.lineBreaks()));
    this.lineIndent = indent;
    this.lineLength = -(count * this.lineEnd.length + indent.length);
    return this.lineEnd.repeat(count) + indent;
  }

  /** Puts `space` before the next lexeme. */
  private place(space: string): void {
    const { kind, start, end } = this.lexemes[this.next];
    this.replace(this.lexemes[this.next - 1]?.end ?? 0, start, space);
    this.lineLength += space.length + end - start;
    this.next++;
    if (OPENING_BRACKETS.has(kind)) this.openBracket(kind);
  }

  private openBracket(kind: string): void {
    const { lineIndent } = this;
    const isTable = kind === '[' && this.isMatrixOfSeveralLines();
    const isAligned = isTable && this.lineBreaks() === 0 && this.lineLength < 80;
    const isAnnotation = this.lexemes[this.next - 2]?.kind === 'annotation';
    this.brackets.push({
      lineIndent,
      indent: lineIndent + (isAligned ? ' '.repeat(this.lineLength + this.gap().length) : this.unit),
      keepsSpacing: isTable || isAnnotation || (this.brackets.at(-1)?.keepsSpacing ?? false),
    });
  }

  /** Whether a line ends after the first row. */
  private isMatrixOfSeveralLines(): boolean {
    const { lexemes } = this;
    let open = 1;
    for (let at = this.next; open > 0 && lexemes[at]?.end < this.sentenceEnd; at++) {
      const { kind, end } = lexemes[at];
      if (kind === '[') open++;
      else if (kind === ']') open--;
      else if (kind === ';')
        return lexemes[at + 1].kind === 'COMMENT' || /[\r\n]/.test(this.text.slice(end, lexemes[at + 1].start));
    }
    return false;
  }

  private needsSpace(at: number, isImport: boolean): boolean {
    const [before, previous, kind] = [this.tokens[at - 2]?.kind, this.tokens[at - 1].kind, this.tokens[at].kind];
    if (previous === ',' || previous === ';') return true;
    if (TIGHT_AFTER.has(previous) || TIGHT_BEFORE.has(kind) || kind === ':') return false;
    if (SIGNS.has(previous) && !OPERAND_ENDS.has(before)) return false;
    if (kind === '(' || kind === '[') {
      return KEYWORDS.has(previous) ? !CALLED_KEYWORDS.has(previous) : !OPERAND_ENDS.has(previous);
    }
    if (kind === '.') return previous !== 'IDENT' && previous !== ']';
    return !(isImport && kind === '.*');
  }

  private wouldMerge(at: number): boolean {
    const [previous, token] = [this.tokens[at - 1], this.tokens[at]];
    if (previous.end === token.start) return false;
    const joined = this.text.slice(previous.start, previous.end) + this.text.slice(token.start, token.end);
    const [first] = lexemesOf(joined, 0, joined.length, { comments: true, insideAnnotations: true });
    return first.end !== previous.end - previous.start;
  }

  private replace(start: number, end: number, text: string): void {
    if (this.text.slice(start, end) !== text) this.edits.push({ start, end, text });
  }
}
