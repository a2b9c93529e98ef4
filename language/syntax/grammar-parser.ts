// Runs the rules of modelica.langium over tokens. Nodes carry two offsets in place of a concrete syntax tree.
import type { AstNode } from 'langium';
import * as rules from './generated/rules';
import { MAX_NESTING } from './limits';
import type { Token } from './tokens';

export interface Span {
  readonly $start: number;
  readonly $end: number;
}

export interface ParseFailure {
  /** Of the token at which the parser stopped; the number of tokens at the end of the text. */
  readonly index: number;
  /** The one kind of token that would have fitted, if there is only one. */
  readonly expected?: string;
  /** The innermost rule. */
  readonly rule: string;
  readonly isTooDeep?: boolean;
}

export type ParseOutcome =
  { readonly node: AstNode; readonly failure?: undefined } | { readonly failure: ParseFailure };

export type RuleName = keyof typeof rules;

/** No `Error`: recovery fails many times for one fault, and has no use for stack traces. */
class Stop {
  constructor(readonly failure: ParseFailure) {}
}

/** What the generated rules read from. */
class TokenInput {
  kind: string;
  index = 0;
  previousEnd = 0;
  private depth = 0;

  constructor(private readonly tokens: readonly Token[]) {
    this.kind = this.kindAt(0);
  }

  get following(): string {
    return this.kindAt(this.index + 1);
  }

  get start(): number {
    return this.index < this.tokens.length ? this.tokens[this.index].startOffset : this.previousEnd;
  }

  take(kind: string, rule: string): string {
    if (this.kind !== kind) throw new Stop({ index: this.index, expected: kind, rule });
    const token = this.tokens[this.index++];
    this.previousEnd = token.endOffset;
    this.kind = this.kindAt(this.index);
    return token.image;
  }

  fail(rule: string): never {
    throw new Stop({ index: this.index, rule });
  }

  enter(rule: string): void {
    if (++this.depth > MAX_NESTING) throw new Stop({ index: this.index, rule, isTooDeep: true });
  }

  leave(): void {
    this.depth--;
  }

  private kindAt(index: number): string {
    return index < this.tokens.length ? this.tokens[index].kind : 'EOF';
  }
}

/** Stops at the first error: recovery.ts mends the tokens and asks again. */
export function parseTokens(rule: RuleName, tokens: readonly Token[]): ParseOutcome {
  const input = new TokenInput(tokens);
  try {
    const node = rules[rule](input) as AstNode;
    return input.kind === 'EOF' ? { node } : { failure: { index: input.index, rule } };
  } catch (thrown) {
    if (thrown instanceof Stop) return thrown;
    throw thrown;
  }
}
