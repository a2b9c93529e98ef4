import { reference } from '../../../language/typed/build';
import type { Call, Expr } from '../../../language/typed/expression';
import type { TypedFunction } from '../../../language/typed/function';
import type { Statement } from '../../../language/typed/statement';
import { REAL, VOID } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';

export function assign(target: Variable, value: Expr): Statement {
  return { kind: 'assign', target: reference(target), value };
}

export function onlyIf(condition: Expr, body: readonly Statement[], otherwise: readonly Statement[] = []): Statement {
  return { kind: 'if', branches: [{ condition, body }], otherwise };
}

function hostFunction(name: string, inputNames: readonly string[], hasResult: boolean): TypedFunction {
  const inputs = inputNames.map((input) => ({ name: input, type: REAL }));
  const outputs = hasResult ? [{ name: 'result', type: REAL }] : [];
  const args = inputs.map((local): Expr => ({ kind: 'local', type: REAL, local }));
  const external = { language: 'host', name, args, result: outputs[0] };
  return { name, inputs, outputs, locals: outputs, body: [], external, isImpure: true, derivatives: [], inverses: [] };
}

export const SOLVE_LOOP = hostFunction('solveLoop', ['loop'], false);
export const DELAYED_VALUE = hostFunction('delayedValue', ['delay', 'delayTime'], true);
export const TRANSPORTED_VALUE = hostFunction('transportedValue', ['transport', 'coordinate'], true);

/** The run time gives its callbacks in this order. */
export const HOST_FUNCTIONS = [SOLVE_LOOP, DELAYED_VALUE, TRANSPORTED_VALUE];

export function callHost(callee: TypedFunction, args: readonly Expr[]): Call {
  return { kind: 'call', type: callee.outputs.length > 0 ? REAL : VOID, callee, args, output: 0 };
}
