// Splits Modelica text into lexical units (specification A.1) without allocating, for the parser and the outline.

export const KEYWORDS: ReadonlySet<string> = new Set(
  `algorithm and annotation block break class connect connector constant constrainedby der discrete each else elseif
   elsewhen encapsulated end enumeration equation expandable extends external false final flow for function if import
   impure in initial inner input loop model not operator or outer output package parameter partial protected public
   pure record redeclare replaceable return stream then true type when while within`.split(/\s+/),
);

/** Property names are interned, so the parser's comparisons of token kinds match by identity. */
const interned = (text: string): string => Object.keys({ [text]: 0 })[0];
const wordKey = (first: number, last: number, length: number): number =>
  (first & 31) | ((last & 31) << 5) | (length << 10);
/** By first letter, last letter and length, so that telling a name from a keyword takes no slice of the text. */
const KEYWORD_KINDS = new Map<number, string[]>();
for (const keyword of KEYWORDS) {
  const key = wordKey(keyword.charCodeAt(0), keyword.charCodeAt(keyword.length - 1), keyword.length);
  KEYWORD_KINDS.set(key, [...(KEYWORD_KINDS.get(key) ?? []), interned(keyword)]);
}
const PUNCTUATION = new Map([...'()[]{},;=+-*/^<>:.'].map((symbol) => [symbol.charCodeAt(0), symbol]));
const PAIRS = new Map(
  ['.+', '.-', '.*', './', '.^', '<=', '>=', '==', '<>', ':='].map((pair) => [pairCode(pair, 0), interned(pair)]),
);

const QUOTE = 34;
const APOSTROPHE = 39;
const STAR = 42;
const DOT = 46;
const SLASH = 47;
const BACKSLASH = 92;

function pairCode(text: string, at: number): number {
  return text.charCodeAt(at) * 0x10000 + text.charCodeAt(at + 1);
}

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
const isLineEnd = (code: number): boolean => code === 10 || code === 13;
const isSpace = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);

export interface ScannerOptions {
  /** Gives `COMMENT` tokens instead of skipping comments. */
  readonly comments?: boolean;
  /** Gives the keyword `annotation` and the tokens after it, instead of one `ANNOTATION` token. */
  readonly insideAnnotations?: boolean;
}

export class Scanner {
  /** The keyword or symbol itself, or IDENT, NUMBER, STRING, ANNOTATION, COMMENT, INVALID or EOF. */
  kind = '';
  start: number;
  end: number;
  /** Whether the token is a string, quoted name, comment or annotation that lacks its closing mark. */
  isUnclosed = false;

  constructor(
    readonly text: string,
    from = 0,
    private readonly limit = text.length,
    private readonly options: ScannerOptions = {},
  ) {
    this.start = this.end = from;
  }

  get image(): string {
    return this.text.slice(this.start, this.end);
  }

  next(): string {
    const { text, limit } = this;
    let at = this.end;
    this.isUnclosed = false;
    for (;;) {
      while (at < limit && isSpace(text.charCodeAt(at))) at++;
      this.start = at;
      if (at >= limit) return this.finish('EOF', at);
      const commentEnd = this.commentEnd(at);
      if (commentEnd === at) return this.token(at);
      if (this.options.comments || this.isUnclosed) return this.finish('COMMENT', commentEnd);
      at = commentEnd;
    }
  }

  /** The kind of the token after this one. */
  peek(): string {
    const { kind, start, end, isUnclosed } = this;
    const following = this.next();
    this.kind = kind;
    this.start = start;
    this.end = end;
    this.isUnclosed = isUnclosed;
    return following;
  }

  private finish(kind: string, end: number): string {
    this.end = end;
    return (this.kind = kind);
  }

  private token(at: number): string {
    const { text } = this;
    const code = text.charCodeAt(at);
    if (isLetter(code)) return this.word(at);
    if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(at + 1))))
      return this.finish('NUMBER', this.numberEnd(at));
    if (code === QUOTE) return this.finish('STRING', this.stringEnd(at));
    if (code === APOSTROPHE) return this.finish('IDENT', this.quotedNameEnd(at));
    const symbol = PUNCTUATION.get(code);
    if (symbol === undefined) return this.finish('INVALID', at + (text.codePointAt(at)! > 0xffff ? 2 : 1));
    const pair = code === DOT || (code >= 58 && code <= 62) ? PAIRS.get(pairCode(text, at)) : undefined;
    return pair ? this.finish(pair, at + 2) : this.finish(symbol, at + 1);
  }

  private word(start: number): string {
    const { text } = this;
    let at = start + 1;
    for (let code = text.charCodeAt(at); isLetter(code) || isDigit(code);) code = text.charCodeAt(++at);
    const candidates = KEYWORD_KINDS.get(wordKey(text.charCodeAt(start), text.charCodeAt(at - 1), at - start));
    let keyword: string | undefined;
    if (candidates) for (const candidate of candidates) if (text.startsWith(candidate, start)) keyword = candidate;
    this.finish(keyword ?? 'IDENT', at);
    if (keyword === 'annotation' && !this.options.insideAnnotations && this.peek() === '(') {
      this.finish('ANNOTATION', this.groupEnd(at));
    }
    return this.kind;
  }

  /** The end of the parenthesized group that opens next. A group left open stops before its semicolon. */
  groupEnd(from: number): number {
    const { text, limit } = this;
    let parentheses = 0;
    let brackets = 0;
    for (let at = from; at < limit;) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) at = this.stringEnd(at);
      else if (code === APOSTROPHE) at = this.quotedNameEnd(at);
      else if (code === SLASH) at = Math.max(this.commentEnd(at), at + 1);
      else if (code === 59 && brackets <= 0) {
        this.isUnclosed = true;
        return at;
      } else {
        at++;
        if (code === 40) parentheses++;
        else if (code === 41 && --parentheses === 0) return at;
        else if (code === 91) brackets++;
        else if (code === 93) brackets--;
      }
    }
    this.isUnclosed = true;
    return limit;
  }

  /** `at` itself where no comment starts there. */
  private commentEnd(at: number): number {
    const { text, limit } = this;
    if (text.charCodeAt(at) !== SLASH) return at;
    const second = text.charCodeAt(at + 1);
    if (second === STAR) {
      const close = text.indexOf('*/', at + 2);
      if (close >= 0 && close + 2 <= limit) return close + 2;
      this.isUnclosed = true;
      return limit;
    }
    if (second === SLASH) while (at < limit && !isLineEnd(text.charCodeAt(at))) at++;
    return at;
  }

  private numberEnd(at: number): number {
    const { text } = this;
    while (isDigit(text.charCodeAt(at))) at++;
    if (text.charCodeAt(at) === DOT) at++;
    while (isDigit(text.charCodeAt(at))) at++;
    if (text[at] !== 'e' && text[at] !== 'E') return at;
    let exponent = text[at + 1] === '+' || text[at + 1] === '-' ? at + 2 : at + 1;
    if (!isDigit(text.charCodeAt(exponent))) return at;
    while (isDigit(text.charCodeAt(exponent))) exponent++;
    return exponent;
  }

  private stringEnd(start: number): number {
    const { text, limit } = this;
    for (let at = text.indexOf('"', start + 1); at >= 0 && at < limit; at = text.indexOf('"', at + 1)) {
      let backslashes = 0;
      while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
      if (backslashes % 2 === 0) return at + 1;
    }
    this.isUnclosed = true;
    return limit;
  }

  private quotedNameEnd(start: number): number {
    const { text, limit } = this;
    let at = start + 1;
    for (; at < limit && !isLineEnd(text.charCodeAt(at)); at++) {
      const code = text.charCodeAt(at);
      if (code === APOSTROPHE) return at + 1;
      if (code === BACKSLASH) at++;
    }
    this.isUnclosed = true;
    return Math.min(at, limit);
  }
}

export interface Lexeme {
  readonly kind: string;
  readonly start: number;
  readonly end: number;
}

export function lexemesOf(text: string, from: number, to: number, options?: ScannerOptions): Lexeme[] {
  const scanner = new Scanner(text, from, to, options);
  const lexemes: Lexeme[] = [];
  while (scanner.next() !== 'EOF') lexemes.push({ kind: scanner.kind, start: scanner.start, end: scanner.end });
  return lexemes;
}
