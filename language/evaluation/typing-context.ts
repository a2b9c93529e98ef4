import { fail, type SourceRange } from '../diagnostics';
import type { Expr } from '../typed/expression';
import type { Value } from '../typed/value';

/** What the typing rules need to know about the place of an expression. */
export interface TypingContext {
  readonly range: SourceRange;
  readonly inFunction: boolean;
  /** False in functions and under `noEvent`. */
  readonly triggersEvents: boolean;
  /** The value of an expression that decides a size, or undefined where it is not known before the run. */
  evaluate(expr: Expr): Value | undefined;
}

export function mismatch(message: string, context: TypingContext, culprit?: Expr): never {
  const range = culprit?.range;
  const isInside =
    range?.file === context.range.file && range.start >= context.range.start && range.end <= context.range.end;
  return fail('type-mismatch', message, isInside ? range : context.range);
}

/** The value of a scalar that decides a size. */
export function knownNumber(expr: Expr, context: TypingContext): number | undefined {
  return expr.kind === 'number' ? expr.value : (context.evaluate(expr) as number | undefined);
}
