// Constants and parameters must not be defined in a circle (specification 4.4.3).
import { error, warning } from '../diagnostics';
import type { Expr } from '../typed/expression';
import { forEachChild } from '../typed/traverse';
import type { Variable } from '../typed/variable';
import type { ModelVariable } from './elements';
import type { Reporter } from './reporter';

/** The branches of an if-expression are left out: the values of parameters may break such a circle. */
function certainInputs({ binding }: Variable): Variable[] {
  const inputs: Variable[] = [];
  const visit = (expr: Expr): void => {
    if (expr.kind === 'variable') inputs.push(expr.variable);
    else if (expr.kind === 'if') visit(expr.condition);
    else if (expr.kind !== 'index' && expr.kind !== 'field') forEachChild(expr, visit);
  };
  if (binding) visit(binding);
  return inputs.filter((input) => input.binding && input.index >= 0);
}

export function checkParameterCycles(variables: readonly Variable[], reporter: Reporter): void {
  const ON_PATH = 1;
  const DONE = 2;
  const marks = new Uint8Array(variables.length);
  const path: { variable: Variable; inputs: Variable[] }[] = [];
  const enter = (variable: Variable): void => {
    marks[variable.index] = ON_PATH;
    path.push({ variable, inputs: certainInputs(variable) });
  };
  for (const start of variables) {
    if (!start.binding || start.binding.kind === 'number' || marks[start.index]) continue;
    for (enter(start); path.length > 0;) {
      const next = path[path.length - 1].inputs.pop();
      if (!next) marks[path.pop()!.variable.index] = DONE;
      else if (!marks[next.index]) enter(next);
      else if (marks[next.index] === ON_PATH) {
        const others = path.slice(path.findIndex(({ variable }) => variable === next) + 1).slice(0, 5);
        const through =
          others.length > 0 ? `, through ${others.map(({ variable }) => `'${variable.name}'`).join(', ')}` : '';
        const { component } = next as ModelVariable;
        // The user of a class may be meant to break the circle, by giving one of the values.
        const report = component.environment.isChecking && others.length > 0 ? warning : error;
        reporter.add(
          report('cyclic', `The value of '${next.name}' depends on itself${through}.`, component.binding?.range),
          component,
        );
      }
    }
  }
}
