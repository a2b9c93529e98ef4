import { type Diagnostic, error } from '../diagnostics';
import type { Expr } from '../typed/expression';
import type { FlatModel } from './flat-model';

const literalText = (message: Expr): unknown => message.kind === 'string' && message.value;

/**
 * The assertions that fail whatever happens in a run. One often explains why the equations are singular, so it must
 * not wait for the run. One of a library goes on the model's component that leads to it.
 */
export function failedAssertions({ equations, initialEquations, root }: FlatModel, textOf = literalText): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const equation of initialEquations.concat(equations)) {
    const statement = equation.kind === 'action' ? equation.statement : undefined;
    if (statement?.kind !== 'assert' || statement.level !== 'error' || statement.condition.kind !== 'number') continue;
    const message = textOf(statement.message);
    if (typeof message !== 'string') continue;
    const { range, instance } = equation.origin;
    let holder = instance;
    while (holder.parent && holder.range.file !== root.range.file) holder = holder.parent;
    if (range.file === root.range.file || !holder.parent) {
      const related = instance.parent && [{ message: `in '${instance.path}'`, range: instance.range }];
      found.push(error('assertion', message, range, { related }));
    } else {
      const related = [{ message: 'the assertion', range }];
      found.push(error('assertion', `In '${instance.path}': ${message}`, holder.range, { related }));
    }
  }
  return found;
}
