// Finds the classes of a file by their headers and `end` clauses alone, so that each can be parsed when it is needed.
import { fail } from '../diagnostics';
import { MAX_NESTING } from './limits';
import { Scanner } from './scanner';

export interface ClassOutline {
  /** From the first prefix to just before the semicolon. */
  readonly start: number;
  end: number;
  /** It lacks its `end`, and so its semicolon too. */
  isUnclosed?: boolean;
  /** The keywords before the name. */
  readonly words: readonly string[];
  readonly nameStart: number;
  readonly nameEnd: number;
  readonly isProtected: boolean;
  readonly children: ClassOutline[];
}

export const CLASS_KEYWORDS: ReadonlySet<string> = new Set(
  'class model block record connector type package function operator'.split(' '),
);
const PREFIXES = new Set(
  'redeclare final inner outer replaceable encapsulated partial expandable pure impure'.split(' '),
);
/** After these, a class keyword belongs to a modification or to a function argument. */
const INSIDE_EXPRESSION = new Set(['(', ',', '=', 'each']);

interface OpenClass {
  readonly outline: ClassOutline;
  readonly name: string;
  isInProtectedSection: boolean;
}

export function outlineOf(file: string, text: string): ClassOutline[] {
  return new OutlineScan(file, text).run();
}

class OutlineScan {
  private readonly scanner: Scanner;
  private readonly topLevel: ClassOutline[] = [];
  private readonly open: OpenClass[] = [];
  private previousKind = ';';
  private previousEnd = 0;

  constructor(
    private readonly file: string,
    text: string,
  ) {
    this.scanner = new Scanner(text);
  }

  run(): ClassOutline[] {
    const { scanner, open } = this;
    scanner.next();
    while (scanner.kind !== 'EOF') {
      const { kind } = scanner;
      if (kind === 'end') this.endClause();
      else if (kind !== 'IDENT' && (CLASS_KEYWORDS.has(kind) || PREFIXES.has(kind))) this.header();
      else {
        if ((kind === 'protected' || kind === 'public') && open.length > 0) {
          open[open.length - 1].isInProtectedSection = kind === 'protected';
        }
        this.advance();
      }
    }
    for (const unclosed of open) Object.assign(unclosed.outline, { end: this.previousEnd, isUnclosed: true });
    return this.topLevel;
  }

  private advance(): string {
    this.previousKind = this.scanner.kind;
    this.previousEnd = this.scanner.end;
    return this.scanner.next();
  }

  private header(): void {
    const { scanner, open } = this;
    const { start } = scanner;
    const isElement = !INSIDE_EXPRESSION.has(this.previousKind);
    const words: string[] = [];
    for (let kind = scanner.kind; PREFIXES.has(kind) || CLASS_KEYWORDS.has(kind); kind = this.advance())
      words.push(kind);
    if (!isElement || !CLASS_KEYWORDS.has(words[words.length - 1])) return;
    if (scanner.kind === 'extends') {
      words.push('extends');
      this.advance();
    }
    if (scanner.kind !== 'IDENT') return;

    const parent = open.at(-1);
    const isProtected = parent?.isInProtectedSection ?? false;
    const outline = {
      start,
      end: scanner.end,
      words,
      nameStart: scanner.start,
      nameEnd: scanner.end,
      isProtected,
      children: [],
    };
    (parent?.outline.children ?? this.topLevel).push(outline);
    const name = scanner.image;
    if (this.advance() === '=') outline.end = this.skipToSemicolon();
    else if (open.push({ outline, name, isInProtectedSection: false }) > MAX_NESTING) {
      const range = { file: this.file, start: outline.nameStart, end: outline.nameEnd };
      fail('limit', `Classes are nested more than ${MAX_NESTING} deep here.`, range);
    }
  }

  private endClause(): void {
    const { scanner, open } = this;
    const endBefore = this.previousEnd;
    const following = this.advance();
    if (open.length === 0 || (following !== 'IDENT' && following !== ';')) return;
    if (following === 'IDENT') {
      // The name of an enclosing class shows that the inner ones lack their `end`, unless it is ended again later.
      const name = scanner.image;
      const index = open.findLastIndex((candidate) => candidate.name === name);
      if (index >= 0 && index < open.length - 1 && !this.isEndedAgain(name)) {
        for (const unclosed of open.splice(index + 1))
          Object.assign(unclosed.outline, { end: endBefore, isUnclosed: true });
      }
      this.advance();
    } else if (this.isEndedAgain(open[open.length - 1].name)) return;
    const { outline } = open.pop()!;
    const isConstrained =
      scanner.kind === 'constrainedby' || (scanner.kind === 'extends' && outline.words.includes('replaceable'));
    outline.end = isConstrained ? this.skipToSemicolon() : this.previousEnd;
  }

  /** Asked only in faulty files. Looks at the last `end Name` of the file, which is enough for a guess. */
  private isEndedAgain(name: string): boolean {
    return this.scanner.text.lastIndexOf(`end ${name};`) >= this.scanner.end;
  }

  private skipToSemicolon(): number {
    const { scanner } = this;
    let brackets = 0;
    for (let kind = scanner.kind; kind !== 'EOF'; kind = this.advance()) {
      if (kind === '[') brackets++;
      else if (kind === ']') brackets--;
      else if (kind === ';' && brackets <= 0) break;
      else if (kind === 'end' && scanner.peek() === 'IDENT') break;
    }
    return this.previousEnd;
  }
}
