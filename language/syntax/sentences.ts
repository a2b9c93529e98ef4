// Splits tokens into sentences and finds their depth in classes and control structures. It needs no parse, so it works
// on any text.
import { CLASS_KEYWORDS } from './outline';
import type { Lexeme } from './scanner';

/** An element, equation or statement; or a header such as `model A "Text"`, `equation` or `if a then`. */
export interface Sentence {
  /** Positions in the list of tokens. `last` is included. */
  readonly first: number;
  readonly last: number;
  /** A section keyword, an `else` and an `end` have the depth of the header that they belong to. */
  readonly depth: number;
  /** Whether the sentences after it stand one level deeper. */
  readonly isHeader: boolean;
}

export const OPENING_BRACKETS: ReadonlySet<string> = new Set(['(', '[', '{']);
export const CLOSING_BRACKETS: ReadonlySet<string> = new Set([')', ']', '}']);
export const SECTION_KEYWORDS: ReadonlySet<string> = new Set(['public', 'protected', 'equation', 'algorithm']);
const BLOCK_OPENERS = new Set(['if', 'when', 'for', 'while']);
const BLOCK_CONTINUERS = new Set(['elseif', 'elsewhen', 'else']);

/** `tokens` holds no comments. */
export function sentencesOf(tokens: readonly Lexeme[]): Sentence[] {
  const sentences: Sentence[] = [];
  let depth = 0;
  for (let first = 0; first < tokens.length;) {
    const { kind } = tokens[first];
    const sectionEnd = kind === 'initial' ? first + 1 : first;
    const isSection = SECTION_KEYWORDS.has(tokens[sectionEnd]?.kind);
    const { last, isHeader } =
      isSection || kind === 'else' ? { last: sectionEnd, isHeader: true } : endOf(tokens, first);
    if (isSection || BLOCK_CONTINUERS.has(kind) || kind === 'end') depth = Math.max(0, depth - 1);
    sentences.push({ first, last, depth: kind === 'external' ? Math.max(0, depth - 1) : depth, isHeader });
    if (isHeader) depth++;
    first = last + 1;
  }
  return sentences;
}

function endOf(tokens: readonly Lexeme[], first: number): Pick<Sentence, 'last' | 'isHeader'> {
  const opensBlock = BLOCK_OPENERS.has(tokens[first].kind) || BLOCK_CONTINUERS.has(tokens[first].kind);
  const brackets: string[] = [];
  let openConditions = 0;
  for (let at = first; at < tokens.length; at++) {
    const { kind } = tokens[at];
    if (OPENING_BRACKETS.has(kind)) brackets.push(kind);
    else if (CLOSING_BRACKETS.has(kind)) brackets.pop();
    else if (kind === ';' && brackets.at(-1) !== '[') return { last: at, isHeader: false };
    else if (at > first && startsSentence(tokens, at, brackets)) return { last: at - 1, isHeader: opensBlock };
    else if (brackets.length > 0) continue;
    else if (opensBlock) {
      if (at > first && (kind === 'if' || kind === 'elseif')) openConditions++;
      else if (kind === 'loop' || (kind === 'then' && openConditions-- === 0)) return { last: at, isHeader: true };
    } else if (CLASS_KEYWORDS.has(kind)) {
      const last = classHeaderEnd(tokens, at + 1);
      if (last !== undefined) return { last, isHeader: true };
    }
  }
  return { last: tokens.length - 1, isHeader: false };
}

/** Keywords that cut short a sentence that lacks its semicolon. */
function startsSentence(tokens: readonly Lexeme[], at: number, brackets: readonly string[]): boolean {
  const { kind } = tokens[at];
  if (kind === 'end') return !brackets.includes('[') || tokens[at + 1]?.kind === 'IDENT';
  return SECTION_KEYWORDS.has(kind === 'initial' ? tokens[at + 1]?.kind : kind);
}

/** `at` follows a class keyword. Undefined unless a long class starts there. */
function classHeaderEnd(tokens: readonly Lexeme[], at: number): number | undefined {
  const kindAt = (index: number): string | undefined => tokens[index]?.kind;
  if (kindAt(at) === 'extends') at++;
  if (kindAt(at) !== 'IDENT' || kindAt(at + 1) === '=') return undefined;
  if (kindAt(at + 1) === '(') {
    let open = 0;
    do {
      at++;
      if (kindAt(at) === '(') open++;
      else if (kindAt(at) === ')') open--;
    } while (open > 0 && at + 1 < tokens.length);
  }
  if (kindAt(at + 1) === 'STRING') at++;
  while (kindAt(at + 1) === '+' && kindAt(at + 2) === 'STRING') at += 2;
  return at;
}
