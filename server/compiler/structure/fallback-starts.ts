// Whose start values the initialization takes where the model gives too few conditions.
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { createRewrite } from '../symbolic/rewrite';
import type { StateSelection } from './select-states';
import { Rank, type RankOf } from './state-rank';
import type { OpenChoice } from './state-sets';
import { startOf, type Workspace } from './workspace';

/** In groups, the likeliest first. A state that the model does not differentiate yields to a variable that it does. */
export function fallbackStarts(
  workspace: Workspace,
  { states, choices }: StateSelection,
  variables: readonly Variable[],
  rankOf: RankOf,
): Variable[][] {
  const isMeant = (variable: Variable): boolean => rankOf(variable) >= Rank.avoid;
  const selected = states.map(({ variable }) => variable);
  const meant = selected.filter(isMeant);
  const others = selected.filter((variable) => !isMeant(variable));
  const candidates = choices.flatMap((choice) => choice.candidates);
  const isTaken = new Set(others.length > 0 ? [...selected, ...candidates] : []);
  const displaced =
    others.length > 0
      ? variables.filter((v) => isMeant(v) && v.attributes.start && workspace.hasDerivative(v) && !isTaken.has(v))
      : [];
  const free = new Set(choices.flatMap((choice) => freeAtStart(workspace, choice)));
  return [
    meant.filter(({ attributes }) => attributes.start),
    meant.filter(({ attributes }) => !attributes.start),
    [...free],
    candidates.filter((candidate) => !free.has(candidate)),
    displaced,
    others,
  ];
}

/** The candidates that pivoting leaves as states when every variable is at its start value. */
function freeAtStart(workspace: Workspace, { candidates, jacobian, definitions }: OpenChoice): Variable[] {
  const values = new Map<Variable, Expr>();
  const atStart = createRewrite({
    replace: (node, rewrite) => {
      if (node.kind !== 'variable' || workspace.defaultOf(node) !== undefined) return undefined;
      const start = startOf(node.variable);
      return values.get(node.variable) ?? (workspace.defaultOf(start) === undefined ? node : rewrite(start));
    },
  });
  for (const { target, right } of definitions) values.set(target!, atStart(right));
  const rows = jacobian.map((row) => row.map((entry) => workspace.defaultOf(atStart(entry)) ?? 0));
  const free = new Set(candidates.keys());
  for (const row of rows) {
    let pivot = -1;
    for (const column of free)
      if (row[column] !== 0 && (pivot < 0 || Math.abs(row[column]) >= Math.abs(row[pivot]))) pivot = column;
    if (!free.delete(pivot)) continue;
    for (const other of rows) {
      const factor = other === row ? 0 : other[pivot] / row[pivot];
      for (const column of free) other[column] -= factor * row[column];
    }
  }
  return [...free].slice(0, candidates.length - rows.length).map((column) => candidates[column]);
}
