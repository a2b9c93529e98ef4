import { fail } from '../../../language/diagnostics';
import { evaluate, isNotEvaluable } from '../../../language/evaluation/evaluate';
import { printExpr } from '../../../language/evaluation/print';
import type { Origin } from '../../../language/flat/flat-model';
import { isUnknown } from '../../../language/flat/instances';
import type { Expr } from '../../../language/typed/expression';
import type { Value } from '../../../language/typed/value';
import type { Variable } from '../../../language/typed/variable';

function valueOf(variable: Variable): Value {
  const written = variable.binding ?? variable.attributes.start;
  if (!written || isUnknown(variable) || variable.attributes.fixed === false)
    fail('not-evaluable', `'${variable.name}' has no value before the run.`);
  variable.isStructural = true;
  return evaluate(written, { valueOf });
}

/** The value of a parameter expression that clock inference needs. Its parameters can no longer be set between runs. */
export function knownValue(expr: Expr, origin: Origin): Value {
  try {
    return evaluate(expr, { valueOf });
  } catch (problem) {
    if (!isNotEvaluable(problem)) throw problem;
    return fail('clock', `'${printExpr(expr)}' decides a clock, so it must be known before the run.`, origin.range);
  }
}
