import { DiagnosticError, type SourceRange } from '../diagnostics';
import type { BuiltinCall, Time } from '../typed/expression';
import type { Local } from '../typed/function';
import type { Externals, Value } from '../typed/value';
import type { Variable } from '../typed/variable';

export interface EvaluationContext {
  valueOf(variable: Variable): Value;
  /** The values of loop indices and function components that the expression does not bind itself. */
  readonly locals?: ReadonlyMap<Local, Value>;
  readonly externals?: Externals;
  /** Without it, an external function that writes, prints or runs something is `not-evaluable`. */
  readonly allowSideEffects?: boolean;
  /** In place of `MAX_EVALUATION_STEPS`. */
  readonly maxSteps?: number;
  /** Called now and then in long evaluations; it may throw. */
  readonly checkpoint?: () => void;
  /** In a running model: the value of `time`, `pre(x)`, `initial()` and their like. */
  valueAtRunTime?(expr: Time | BuiltinCall): Value | undefined;
  assign?(variable: Variable, value: Value): void;
  /** A failed assertion of level `warning`. */
  warn?(message: string, range?: SourceRange): void;
}

/** Gives a fault that has no place yet the nearest one. */
export function located(problem: unknown, range: SourceRange | undefined): unknown {
  if (!range || !(problem instanceof DiagnosticError) || problem.diagnostic.range) return problem;
  return new DiagnosticError({ ...problem.diagnostic, range });
}
