// Recovers from a syntax error by trying small repairs of the tokens, and keeping the first that lets the parser
// finish the sentence. The repair that works also tells what to say, so one fault gives one message.
import type { AstNode } from 'langium';
import { error } from '../diagnostics';
import { parseTokens, type ParseFailure, type RuleName } from './grammar-parser';
import { MAX_NESTING, MAX_SYNTAX_ERRORS } from './limits';
import type { ClassOutline } from './outline';
import { describeFailure } from './syntax-errors';
import { createToken, rangeIn, tokenize, type Source, type Token } from './tokens';

/** Replaces the tokens from `from` up to `to` by new ones of the given kinds. */
export interface Repair {
  readonly from: number;
  readonly to: number;
  readonly insert: readonly string[];
}

/** Tokens that the trials for one class may parse in all, which bounds the time spent on a hopeless text. */
const TRIAL_BUDGET = 300_000;

const kinds = (list: string): Set<string> => new Set(list.split(' '));
const SECTION_STARTS = 'equation algorithm INITIAL_EQUATION INITIAL_ALGORITHM public protected external';
const BEFORE_SENTENCE = kinds(`; ${SECTION_STARTS}`);
const AFTER_SENTENCE = kinds(`end elsewhen SCANNED_CLASS ${SECTION_STARTS}`);
const BEFORE_BODY = kinds('then loop else');
const BLOCKS = ['if', 'for', 'when', 'while'];
const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

/** Parses a stretch of the source by one rule of the grammar. Undefined where nothing could be made of it. */
export function parseRule<T extends AstNode>(
  source: Source,
  rule: RuleName,
  from: number,
  to: number,
  nested: readonly ClassOutline[] = [],
): T | undefined {
  const reportedBefore = source.diagnostics.length;
  let tokens = tokenize(source, from, to, nested);
  // An unclosed string or comment swallows the rest, and whatever is then missing is no fault of its own.
  let quietUntil = source.diagnostics.length > reportedBefore ? Infinity : -1;
  let budget = TRIAL_BUDGET;

  for (let errors = 0; errors < MAX_SYNTAX_ERRORS; errors++) {
    const outcome = parseTokens(rule, tokens);
    if (!outcome.failure) return outcome.node as T;
    const { failure } = outcome;
    const offset = tokens[failure.index]?.startOffset ?? to;
    if (failure.isTooDeep) {
      const message = `Brackets or branches are nested more than ${MAX_NESTING} deep here. Give parts of this their own variables.`;
      source.diagnostics.push(error('limit', message, rangeIn(source, offset, Math.min(offset + 1, to))));
    }

    const end = sentenceEnd(tokens, failure.index);
    const horizon = tokens[end]?.startOffset ?? to;
    let chosen: Repair | undefined;
    for (const repair of repairsFor(source, tokens, failure, end)) {
      if (budget < 0) break;
      const trial = applied(tokens.slice(0, end + 4), repair, from);
      budget -= trial.length;
      const stop = parseTokens(rule, trial).failure;
      const isCut = end + 4 < tokens.length;
      if (
        !stop ||
        (stop.index < trial.length ? trial[stop.index].startOffset > horizon : isCut || end < tokens.length)
      ) {
        chosen = repair;
        break;
      }
    }

    if (offset > quietUntil && !failure.isTooDeep)
      source.diagnostics.push(describeFailure(source, tokens, failure, chosen, to));
    if (!chosen && failure.index >= tokens.length) return undefined;
    // What follows a fault that no repair mends is most likely its consequence.
    quietUntil = Math.max(quietUntil, chosen ? horizon : Infinity);
    tokens = applied(tokens, chosen ?? { from: sentenceStart(tokens, failure.index), to: end + 1, insert: [] }, from);
  }
  return undefined;
}

function applied(tokens: readonly Token[], { from, to, insert }: Repair, textStart: number): Token[] {
  const at = tokens[from - 1]?.endOffset ?? textStart;
  const inserted = insert.map((kind) => createToken(kind, kind === 'IDENT' ? '' : kind, at, at));
  return tokens.slice(0, from).concat(inserted, tokens.slice(to));
}

function sentenceStart(tokens: readonly Token[], index: number): number {
  let brackets = 0;
  for (; index > 0; index--) {
    const kind = tokens[index - 1].kind;
    if (kind === ']') brackets++;
    else if (kind === '[') brackets--;
    else if (BEFORE_SENTENCE.has(kind) && brackets <= 0) break;
  }
  return index;
}

/** The index of the sentence's semicolon, or of the keyword that cuts it short. */
function sentenceEnd(tokens: readonly Token[], index: number): number {
  let brackets = 0;
  for (let at = index; at < tokens.length; at++) {
    const kind = tokens[at].kind;
    if (kind === '[') brackets++;
    else if (kind === ']') brackets--;
    else if (kind === ';' ? brackets <= 0 : at > index && AFTER_SENTENCE.has(kind)) return at;
  }
  return tokens.length;
}

/** From the smallest and most likely repair to dropping the whole sentence. */
function* repairsFor(source: Source, tokens: readonly Token[], failure: ParseFailure, end: number): Iterable<Repair> {
  const { index, expected } = failure;
  const kindAt = (at: number): string => tokens[at]?.kind ?? 'EOF';
  const insertion = (...insert: string[]): Repair => ({ from: index, to: index, insert });
  const start = sentenceStart(tokens, index);
  const closers: string[] = [];
  for (let at = start; at < index; at++) {
    if (CLOSERS.has(kindAt(at))) closers.push(CLOSERS.get(kindAt(at))!);
    else if (kindAt(at) === closers.at(-1)) closers.pop();
  }
  closers.reverse();

  if (!failure.isTooDeep) {
    const gap = source.text.slice(tokens[index - 1]?.endOffset ?? 0, tokens[index]?.startOffset);
    const mayEndHere = /[\r\n]/.test(gap) || index === tokens.length || AFTER_SENTENCE.has(kindAt(index));
    if (kindAt(index - 1) === 'end') {
      if (expected && BLOCKS.includes(expected))
        yield { from: index - 1, to: index - 1, insert: ['end', expected, ';'] };
      if (expected) yield insertion(expected);
      if (expected) yield { from: index, to: index + 1, insert: [expected] };
    } else if (expected === 'end') {
      for (const block of BLOCKS) yield insertion('end', block, ';');
      if (index === tokens.length) yield insertion('end', 'IDENT');
    }
    if (mayEndHere) yield insertion(';');
    if (closers.length > 0) yield insertion(',');
    if (expected && expected !== 'end') yield insertion(expected);
    if (closers.length > 1) yield insertion(...closers);
    yield insertion('MISSING');
    if (index < tokens.length) yield { from: index, to: index + 1, insert: [] };
    if (mayEndHere) for (const last of [[], ['MISSING'], ['IDENT']]) yield insertion(...last, ...closers, ';');
  }

  // Keep the block that the sentence opens, or the name that it declares.
  const sentences = [start];
  for (let at = start; at < index && sentences.length < 8; at++)
    if (BEFORE_BODY.has(kindAt(at))) sentences.push(at + 1);
  const afterEnd = kindAt(end) === ';' ? end + 1 : end;
  for (const first of sentences.reverse()) {
    const opener = kindAt(first);
    if (BLOCKS.includes(opener) || opener === 'elseif' || opener === 'elsewhen') {
      const insert = opener === 'for' ? ['IDENT', 'loop'] : ['MISSING', opener === 'while' ? 'loop' : 'then'];
      yield { from: first + 1, to: afterEnd, insert };
    }
    let cut = first + 1;
    while (cut < index && !(kindAt(cut) === '(' || kindAt(cut) === '=')) cut++;
    if (cut <= index) yield { from: cut, to: afterEnd, insert: afterEnd < tokens.length ? [';'] : [] };
    yield { from: first, to: afterEnd, insert: [] };
  }
  yield { from: index, to: afterEnd, insert: [] };
}
