// Evaluates constants and parameters on demand.
import { DiagnosticError, fail, type SourceRange } from '../diagnostics';
import { evaluate, isNotEvaluable } from '../evaluation/evaluate';
import { Expander } from '../evaluation/expand';
import { isParameterExpression } from '../evaluation/variability';
import type { Call, Expr } from '../typed/expression';
import { contains } from '../typed/traverse';
import type { ArrayValue, RecordValue, Value } from '../typed/value';
import type { Variable } from '../typed/variable';
import { rowOf } from '../evaluation/values';
import { attributeValues } from './attributes';
import { scalarBindingsOf } from './bindings';
import { ModelVariable } from './elements';
import type { Environment } from './environment';

const UNDECIDED = 'missing-value';

/** An error in a model to simulate. A class that is only checked may still get the value from its user. */
export function failUndecided(message: string, range?: SourceRange): never {
  return fail(UNDECIDED, message, range);
}

export const isUndecided = (problem: unknown): problem is DiagnosticError =>
  problem instanceof DiagnosticError && problem.diagnostic.code === UNDECIDED;

const FAULTS_OF_VALUES = new Set([
  'out-of-bounds',
  'missing-value',
  'absent-component',
  'cyclic',
  'domain',
  'assertion',
]);

/** Whether a fault comes from the values of parameters, so that it is none in code which those values never reach. */
export function isFaultOfValues(problem: unknown): boolean {
  if (!(problem instanceof DiagnosticError)) return false;
  const { code, message } = problem.diagnostic;
  return FAULTS_OF_VALUES.has(code) || (code === 'type-mismatch' && /\[|size/.test(message));
}

function hasFreeLocal(expr: Expr): boolean {
  return contains(expr, ({ kind }) => kind === 'local') && !contains(expr, ({ kind }) => kind === 'comprehension');
}

/** Subscripts such as `n - i + 1` are evaluated for every pass of a loop. NaN for anything else. */
function quickInteger(expr: Expr): number {
  if (expr.type.kind !== 'Integer') return NaN;
  if (expr.kind === 'number') return expr.value;
  if (expr.kind === 'variable') {
    const { variable } = expr;
    return variable instanceof ModelVariable
      ? ((variable.component.values?.[variable.position] as number) ?? NaN)
      : NaN;
  }
  if (expr.kind !== 'binary') return NaN;
  const [left, right] = [quickInteger(expr.left), quickInteger(expr.right)];
  return expr.operator === '+'
    ? left + right
    : expr.operator === '-'
      ? left - right
      : expr.operator === '*'
        ? left * right
        : NaN;
}

/** Undefined for what varies, or is known only in a run. The parameters that it needs become structural. */
export function knownValue(expr: Expr, environment: Environment): Value | undefined {
  if (expr.kind === 'number' || expr.kind === 'string') return expr.value;
  const quick = quickInteger(expr);
  if (!Number.isNaN(quick)) return quick;
  if (!isParameterExpression(expr) || hasFreeLocal(expr)) return undefined;
  try {
    return evaluate(expr, environment.evaluation);
  } catch (problem) {
    if (isNotEvaluable(problem)) return undefined;
    throw problem;
  }
}

/** Nested `array` and `record` nodes of scalars. */
export function expanded(expr: Expr, environment: Environment): Expr {
  return new Expander({ evaluate: (part) => knownValue(part, environment) }).expandFully(expr);
}

const callResults = new WeakMap<readonly Expr[], { call: Call; value: Value }>();

/** The scalars of an array or record pick their parts from one call, which is made once. */
function evaluatePick(expr: Expr, environment: Environment): Value {
  if (expr.kind === 'field') return (evaluatePick(expr.base, environment) as RecordValue).fields[expr.field];
  if (expr.kind === 'index' && expr.base.kind !== 'array' && expr.subscripts.every((each) => each?.kind === 'number')) {
    let value = evaluatePick(expr.base, environment);
    for (const subscript of expr.subscripts) {
      const row = (evaluate(subscript!, environment.evaluation) as number) - 1;
      if (!(row >= 0 && row < (value as ArrayValue).sizes[0])) return evaluate(expr, environment.evaluation);
      value = rowOf(value as ArrayValue, row);
    }
    return value;
  }
  if (expr.kind === 'if')
    return evaluatePick(evaluate(expr.condition, environment.evaluation) ? expr.then : expr.otherwise, environment);
  if (expr.kind !== 'call') return evaluate(expr, environment.evaluation);
  const known = callResults.get(expr.args);
  if (known?.call.callee === expr.callee && known.call.output === expr.output) return known.value;
  const value = evaluate(expr, environment.evaluation);
  callResults.set(expr.args, { call: expr, value });
  return value;
}

function definingExpression({ component, position, name, variability, range }: ModelVariable): Expr {
  const at = (values: unknown[]): unknown => values[position % values.length];
  if (
    variability !== 'constant' &&
    (variability !== 'parameter' || at(attributeValues(component, 'fixed')) === false)
  ) {
    fail('not-evaluable', `'${name}' has no value before the run.`);
  }
  const binding = scalarBindingsOf(component)[position];
  const start = binding || variability === 'constant' ? undefined : (at(attributeValues(component, 'start')) as Expr);
  return binding ?? start ?? failUndecided(`The ${variability} '${name}' has no value, but one is needed.`, range);
}

export function valueOfVariable(variable: Variable): Value {
  if (!(variable instanceof ModelVariable))
    return fail('not-evaluable', `'${variable.name}' has no value before the run.`);
  const { component, position } = variable;
  const values = (component.values ??= []);
  const known = values[position];
  if (known === null) return component.failCycle('value');
  if (known !== undefined) return known;
  let value: Value | undefined;
  values[position] = null;
  try {
    value = evaluatePick(definingExpression(variable), component.environment);
    if (variable.variability === 'parameter' && typeof value !== 'object') variable.isStructural = true;
    return value;
  } finally {
    values[position] = value;
  }
}
