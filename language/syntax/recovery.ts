// Recovers from a syntax error by trying small repairs of the tokens, and keeping the first that lets the parser
// finish the sentence. The repair that works also tells what to say, so one fault gives one message.
import type { AstNode } from 'langium';
import { error } from '../diagnostics';
import { parseTokens, type RuleName } from './grammar-parser';
import { MAX_NESTING, MAX_SYNTAX_ERRORS } from './limits';
import type { ClassOutline } from './outline';
import { Fault, type Repair } from './repairs';
import { describeFailure } from './syntax-errors';
import { createToken, rangeIn, tokenize, type Source, type Token } from './tokens';

/** Tokens that the trials for one class may parse in all, which bounds the time spent on a hopeless text. */
const TRIAL_BUDGET = 1_000_000;
/** A trial reads this far beyond the faulty sentence. */
const TRIAL_OVERHANG = 4;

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
  let hasChangedSection = false;
  const trials = new Trials(rule, from, to);

  for (let errors = 0; errors < MAX_SYNTAX_ERRORS; errors++) {
    const outcome = parseTokens(rule, tokens);
    if (!outcome.failure) return outcome.node as T;
    const { failure } = outcome;
    const offset = tokens[failure.index]?.startOffset ?? to;
    const fault = new Fault(source.text, tokens, failure);
    const chosen = trials.choose(tokens, fault, failure.isTooDeep);

    // After a sentence in the wrong section, the next one is likely to need the old section back.
    const isConsequence = offset <= quietUntil || (hasChangedSection && chosen?.repair.cause === 'section');
    hasChangedSection ||= chosen?.repair.cause === 'section';
    if (failure.isTooDeep) {
      const message = `Brackets or branches are nested more than ${MAX_NESTING} deep here. Give parts of this their own variables.`;
      source.diagnostics.push(error('limit', message, rangeIn(source, offset, Math.min(offset + 1, to))));
    } else if (!isConsequence) source.diagnostics.push(describeFailure(source, tokens, failure, chosen?.repair, to));

    if (!chosen && failure.index >= tokens.length) return undefined;
    // What follows a fault that no repair mends is most likely its consequence.
    quietUntil = Math.max(quietUntil, chosen?.horizon ?? Infinity);
    tokens = applied(tokens, chosen?.repair ?? { from: fault.start, to: fault.end + 1, insert: [] }, from);
  }
  return undefined;
}

class Trials {
  private budget = TRIAL_BUDGET;

  constructor(
    private readonly rule: RuleName,
    private readonly from: number,
    private readonly to: number,
  ) {}

  /** A small repair that mends the sentence, or else one that mends the line, or else a large one. */
  choose(tokens: readonly Token[], fault: Fault, isTooDeep = false): { repair: Repair; horizon: number } | undefined {
    const offsetOf = (index: number): number => tokens[index]?.startOffset ?? this.to;
    const horizon = offsetOf(fault.end);
    const lineHorizon = offsetOf(fault.lineEnd);
    let partial: Repair | undefined;
    for (const repair of isTooDeep ? [] : fault.smallRepairs()) {
      const reached = this.reach(tokens, fault, repair);
      if (reached > horizon) return { repair, horizon };
      if (reached > lineHorizon && repair.insert.at(-1) === ';') partial ??= repair;
    }
    if (partial) return { repair: partial, horizon: lineHorizon };
    // These remove the semicolon too, so the sentence after it shows whether they work.
    for (const repair of fault.largeRepairs()) {
      const reached = this.reach(tokens, fault, repair);
      if (reached === Infinity) return { repair, horizon };
      if (reached > horizon && repair.from === fault.start) partial ??= repair;
    }
    return partial && { repair: partial, horizon };
  }

  /** The offset at which the parser stops after the repair. */
  private reach(tokens: readonly Token[], { end }: Fault, repair: Repair): number {
    if (this.budget < 0) return -1;
    const trial = applied(tokens.slice(0, Math.max(end, repair.to) + TRIAL_OVERHANG), repair, this.from);
    this.budget -= trial.length;
    const stop = parseTokens(this.rule, trial).failure;
    if (stop && stop.index < trial.length) return trial[stop.index].startOffset;
    return !stop || end < tokens.length ? Infinity : -1;
  }
}

function applied(tokens: readonly Token[], { from, to, insert }: Repair, textStart: number): Token[] {
  const at = tokens[from - 1]?.endOffset ?? textStart;
  const inserted = insert.map((kind) => createToken(kind, kind === 'IDENT' ? '' : kind, at, at));
  return tokens.slice(0, from).concat(inserted, tokens.slice(to));
}
