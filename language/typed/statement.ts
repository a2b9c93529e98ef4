import type { SourceRange } from '../diagnostics';
import type { Call, Expr } from './expression';
import type { Local } from './function';
import type { Variable } from './variable';

export interface Branch<T> {
  readonly condition: Expr;
  readonly body: readonly T[];
}

/** A target is a variable, a local, an `index` or `field` of a target, or an `array` or `record` of targets. */
export type Statement = { readonly range?: SourceRange } & (
  | { readonly kind: 'assign'; readonly target: Expr; readonly value: Expr }
  /** `(a, , b) := f(x)`, with a target or undefined for each leading output; no targets for a call made for its effect. */
  | { readonly kind: 'call'; readonly targets: readonly (Expr | undefined)[]; readonly call: Call }
  | { readonly kind: 'if'; readonly branches: readonly Branch<Statement>[]; readonly otherwise: readonly Statement[] }
  | { readonly kind: 'for'; readonly index: Local; readonly values: Expr; readonly body: readonly Statement[] }
  | { readonly kind: 'while'; readonly condition: Expr; readonly body: readonly Statement[] }
  /** A condition is a Boolean or a vector of them. */
  | { readonly kind: 'when'; readonly branches: readonly Branch<Statement>[] }
  | { readonly kind: 'break' }
  | { readonly kind: 'return' }
  | { readonly kind: 'assert'; readonly condition: Expr; readonly message: Expr; readonly level: 'error' | 'warning' }
  | { readonly kind: 'terminate'; readonly message: Expr }
  | { readonly kind: 'reinit'; readonly variable: Variable; readonly value: Expr }
);
