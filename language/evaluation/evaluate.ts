// The entry points of the evaluator. Faults are `DiagnosticError`s with the codes `domain`, `out-of-bounds`,
// `assertion`, `limit`, `unsupported`, and `not-evaluable` for what has a value only in a running model.
import { DiagnosticError, fail } from '../diagnostics';
import type { Expr } from '../typed/expression';
import type { TypedFunction } from '../typed/function';
import type { Statement } from '../typed/statement';
import type { Value } from '../typed/value';
import type { EvaluationContext } from './evaluation-context';
import { Interpreter } from './interpreter';

export type { EvaluationContext } from './evaluation-context';
export { literalOf } from './values';

/** For expressions that name no model variable. */
export const NO_VARIABLES: EvaluationContext = {
  valueOf: (variable) => fail('not-evaluable', `'${variable.name}' has no value before the run.`),
};

function run<T>(context: EvaluationContext, work: (interpreter: Interpreter) => T): T {
  try {
    return work(new Interpreter(context));
  } catch (problem) {
    if (problem instanceof RangeError && /call stack/.test(problem.message)) {
      fail('limit', 'An evaluation is nested too deeply: does a function call itself without end?');
    }
    throw problem;
  }
}

/** The result may share parts with the values that `context` gave. */
export function evaluate(expr: Expr, context: EvaluationContext): Value {
  if (expr.kind === 'number' || expr.kind === 'string') return expr.value;
  return run(context, (interpreter) => interpreter.evaluateAt(expr));
}

/** Takes a value for each input, and gives one for each output. */
export function callFunction(callee: TypedFunction, args: readonly Value[], context: EvaluationContext): Value[] {
  return run(context, (interpreter) => interpreter.call(callee, args));
}

/** Runs statements of a model. They change its variables through `context.assign`. */
export function execute(statements: readonly Statement[], context: EvaluationContext): void {
  run(context, (interpreter) => interpreter.executeAll(statements));
}

/** Whether the fault only says that the value is not to be had before the run. */
export function isNotEvaluable(problem: unknown): boolean {
  return problem instanceof DiagnosticError && problem.diagnostic.code === 'not-evaluable';
}
