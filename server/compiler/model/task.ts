import type { Origin } from '../../../language/flat/flat-model';
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { forEachChild, forEachExpression } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';

/**
 * When a task has to run: at events only, whenever its results are asked for, after every step as well,
 * or as a check at points that are known to be on the solution: all of those, or only those after an event.
 */
export type Timing = 'event' | 'continuous' | 'watched' | 'check' | 'event-check';

/** Plain statements that are scheduled as one. */
export interface Task {
  readonly statements: readonly Statement[];
  readonly reads: readonly Variable[];
  readonly writes: readonly Variable[];
  readonly timing: Timing;
  readonly origin?: Origin;
  readonly isLoop?: boolean;
}

/** Beyond this many variables, a set is quicker than searching the list. */
const SHORT_LIST = 16;

/** The variables that the statements mention, each once. The targets of plain assignments do not count. */
export function readsOf(statements: readonly Statement[]): Variable[] {
  const found: Variable[] = [];
  let seen: Set<Variable> | undefined;
  const visit = (expr: Expr): void => {
    if (expr.kind !== 'variable') return forEachChild(expr, visit);
    if (seen ? seen.has(expr.variable) : found.includes(expr.variable)) return;
    found.push(expr.variable);
    if (seen) seen.add(expr.variable);
    else if (found.length > SHORT_LIST) seen = new Set(found);
  };
  const [first] = statements;
  if (statements.length === 1 && first.kind === 'assign' && first.target.kind === 'variable') visit(first.value);
  else forEachExpression(statements, visit, (target) => (target.kind === 'variable' ? undefined : visit(target)));
  // A list that has grown keeps room to spare.
  return found.slice();
}

export function taskOf(
  statements: readonly Statement[],
  writes: readonly Variable[],
  timing: Timing,
  origin?: Origin,
): Task {
  return { statements, reads: readsOf(statements), writes, timing, origin };
}
