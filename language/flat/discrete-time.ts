// The rules on what may change between events (specification 3.8.5 and 4.5).
import { error } from '../diagnostics';
import { printExpr } from '../evaluation/print';
import { variabilityOf } from '../evaluation/variability';
import type { Variable } from '../typed/variable';
import type { Equality } from './flat-model';
import type { Problems } from './problems';

export function checkDiscreteEquations(equations: readonly Equality[], problems: Problems): void {
  for (const { left, right, origin } of equations) {
    const varying = [left, right].find((side) => variabilityOf(side) === 'continuous');
    if (!varying) continue;
    const other = printExpr(varying === left ? right : left);
    const message = `'${other}' may change only at events, but is set equal to something that varies continuously. Use a when-equation, or a relation or integer() outside noEvent and functions.`;
    problems.add(error('variability', message, origin.range));
  }
}

/** Inputs and outputs are left alone: the `when` may stand at the other end of a connection. */
export function checkDiscreteReals(
  variables: readonly Variable[],
  assignedInWhen: ReadonlySet<Variable>,
  problems: Problems,
): void {
  for (const variable of variables) {
    if (variable.variability !== 'discrete' || variable.type.kind !== 'Real' || assignedInWhen.has(variable)) continue;
    if (variable.causality || variable.connection) continue;
    problems.add(
      error(
        'variability',
        `'${variable.name}' is a discrete Real, so a when-clause must give its value.`,
        variable.range,
      ),
    );
  }
}
