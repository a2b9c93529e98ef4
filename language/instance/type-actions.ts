// What equations and statements have in common: calls that stand alone, lists of results, and when-conditions.
import { fail } from '../diagnostics';
import { describeType, isAssignable } from '../evaluation/compatibility';
import { leavesOf } from '../evaluation/expand';
import { isParameterExpression, variabilityOf } from '../evaluation/variability';
import type * as syntax from '../syntax/tree';
import { binary, numberOf, relation, unary } from '../typed/build';
import type { Call, Expr } from '../typed/expression';
import type { Statement } from '../typed/statement';
import { arrayOf, elementOf, REAL, sizesOf, STRING } from '../typed/types';
import { calleeOf, typeCall } from './type-calls';
import { builtinNameOf } from './type-special-calls';
import type { Typer } from './typer';
import { expanded } from './values';

const ERROR_LEVEL = 2;

/** The arguments of a built-in operator in the order of `names`. Those after the first `required` may be undefined. */
export function writtenArguments(call: syntax.Call, names: readonly string[], required: number): syntax.Expression[] {
  const signature = `${builtinNameOf(call)}(${names.join(', ')})`;
  const args = [...call.positional];
  if (args.length > names.length) fail('wrong-arguments', `Too many arguments for ${signature}.`, call.range);
  for (const { name, value, range } of call.named) {
    const position = names.indexOf(name);
    if (position < 0 || args[position]) fail('wrong-arguments', `${signature} cannot take '${name}' here.`, range);
    args[position] = value;
  }
  const missing = names.slice(0, required).find((_, i) => !args[i]);
  return missing ? fail('wrong-arguments', `The argument '${missing}' of ${signature} is missing.`, call.range) : args;
}

function typeAssert(call: syntax.Call, typer: Typer): Statement[] {
  const { range } = call;
  const [writtenCondition, text, writtenLevel] = writtenArguments(call, ['condition', 'message', 'level'], 2);
  const condition = typer.condition(writtenCondition, 'assert');
  const message = typer.withoutEvents(() => typer.typeAs(text, STRING, 'The message of assert'));
  if (!writtenLevel) return [{ kind: 'assert', condition, message, level: 'error', range }];
  const levelType = typer.environment.predefined('AssertionLevel')!.shape.primitive!;
  const level = typer.typeAs(writtenLevel, levelType, 'The level of assert');
  if (!isParameterExpression(level)) {
    fail('variability', 'The level of assert may depend only on parameters and constants.', writtenLevel.range);
  }
  const known = typer.evaluate(level);
  if (known !== undefined)
    return [{ kind: 'assert', condition, message, level: known === ERROR_LEVEL ? 'error' : 'warning', range }];
  const isError = relation('==', level, numberOf(ERROR_LEVEL, levelType));
  return [
    { kind: 'assert', condition: binary('or', condition, unary('not', isError)), message, level: 'error', range },
    { kind: 'assert', condition, message, level: 'warning', range },
  ];
}

/** Specification 8.3.6. */
function typeReinit(call: syntax.Call, typer: Typer, isInWhen: boolean): Statement[] {
  const { range } = call;
  if (!isInWhen) fail('restriction', "reinit can be used only inside 'when'.", range);
  const [written, value] = writtenArguments(call, ['x', 'expr'], 2);
  const target = typer.type(written);
  const values = leavesOf(
    expanded(typer.typeAs(value, arrayOf(REAL, sizesOf(target.type)), 'The new value'), typer.environment),
  );
  return leavesOf(expanded(target, typer.environment)).map((state, i) => {
    if (state.kind !== 'variable' || state.type.kind !== 'Real' || state.variable.variability !== 'continuous') {
      fail('type-mismatch', 'The first argument of reinit must be a Real variable that is a state.', written.range);
    }
    return { kind: 'reinit', variable: state.variable, value: values[i], range };
  });
}

/** A call that stands alone. */
export function typeAction(call: syntax.Call, typer: Typer, isInWhen: boolean): Statement[] {
  const { range } = call;
  const name = calleeOf(call.callee, typer) ? undefined : builtinNameOf(call);
  if (name === 'assert') return typeAssert(call, typer);
  if (name === 'reinit') return typeReinit(call, typer, isInWhen);
  if (name === 'terminate') {
    if (typer.inFunction) fail('restriction', 'terminate cannot be used in a function.', range);
    const [message] = writtenArguments(call, ['message'], 1);
    return [{ kind: 'terminate', message: typer.typeAs(message, STRING, 'The message of terminate'), range }];
  }
  const value = typeCall(call, typer, true);
  if (value.kind === 'call') return [{ kind: 'call', targets: [], call: value, range }];
  if (value.kind === 'closure-call' || value.kind === 'comprehension') {
    fail('unsupported', 'This call is supported only where its result is used.', range);
  }
  return [];
}

export type Results =
  | { readonly call: Call; readonly targets: readonly (Expr | undefined)[] }
  /** For the built-in operator that gives its two results as a vector. */
  | { readonly pairs: readonly (readonly [Expr, Expr])[] };

/** `(a, , b) = f(x)` (specification 8.3.1 and 11.2.1.1). */
export function typeResults(
  tuple: syntax.Tuple,
  written: syntax.Expression,
  typer: Typer,
  typeTarget: (target: syntax.Expression) => Expr,
): Results {
  const failNoCall = (): never =>
    fail('restriction', 'A list in parentheses can take only the results of a function call.', written.range);
  const call = written.kind === 'call' ? typer.type(written) : failNoCall();
  const targets = tuple.elements.map((element) => {
    if (element && element.kind !== 'reference')
      fail('restriction', 'Only variables can take the results of a call.', element.range);
    return element && typeTarget(element);
  });
  if (call.kind === 'builtin' && call.name === 'spatialDistribution' && targets.length <= 2) {
    const side = (i: number): Expr =>
      typer.subscripted(call, [{ kind: 'number', value: i + 1, isInteger: true, range: tuple.range }], tuple.range);
    return { pairs: targets.flatMap((target, i) => (target ? [[target, side(i)] as const] : [])) };
  }
  if (call.kind !== 'call') return failNoCall();
  const { outputs, name } = call.callee;
  if (targets.length > outputs.length) {
    fail(
      'type-mismatch',
      `${name} has ${outputs.length} output${outputs.length === 1 ? '' : 's'}, but ${targets.length} are listed here.`,
      tuple.range,
    );
  }
  targets.forEach((target, i) => {
    if (!target || isAssignable(target.type, outputs[i].type)) return;
    const message = `The output '${outputs[i].name}' is ${describeType(outputs[i].type)}, but this is ${describeType(target.type)}.`;
    fail('type-mismatch', message, tuple.elements[i]!.range);
  });
  return { call, targets };
}

export function typeWhenCondition(written: syntax.Expression, typer: Typer, mayBeClock: boolean): Expr {
  const condition = typer.type(written);
  const { range } = written;
  if (mayBeClock && condition.type.kind === 'Clock') return condition;
  if (elementOf(condition.type).kind !== 'Boolean' || sizesOf(condition.type).length > 1) {
    fail(
      'type-mismatch',
      `The condition of 'when' must be a Boolean or a vector of them, but is ${describeType(condition.type)}.`,
      range,
    );
  }
  if (variabilityOf(condition) !== 'continuous') return condition;
  return fail(
    'variability',
    "The condition of 'when' may change only at events, so it cannot use noEvent or a function of continuous values.",
    range,
  );
}
