import { isClockBuiltin } from '../typed/expression';
import type { Expr } from '../typed/expression';
import { forEachChild } from '../typed/traverse';
import { forEachExpressionIn } from './equation-expressions';
import type { FlatModel } from './flat-model';

/** Whether the model has a clock, a synchronous operator or a state machine. */
export function usesClocks(model: FlatModel): boolean {
  let found = model.stateMachines !== undefined || model.variables.some(({ type }) => type.kind === 'Clock');
  const seenArguments = new Set<readonly Expr[]>();
  const visit = (expr: Expr): void => {
    if (found || (expr.kind === 'call' && seenArguments.has(expr.args))) return;
    if (expr.kind === 'call') seenArguments.add(expr.args);
    if (expr.kind === 'builtin' && isClockBuiltin(expr.name)) found = true;
    else forEachChild(expr, visit);
  };
  for (const equation of model.equations) forEachExpressionIn(equation, visit);
  return found;
}
