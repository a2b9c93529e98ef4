// Variables that ask to be states although the model does not differentiate them, as a medium's pressure does.
import { graphOf } from '../../../language/graph/graph';
import { emptyMatching, extendMatching } from '../../../language/graph/matching';
import type { InstanceInfo, Variable } from '../../../language/typed/variable';
import { Use, type IncidenceAnalysis } from './incidence';
import type { HighestOrderSystem } from './pantelides';
import { Rank, type RankOf } from './state-rank';
import type { Workspace } from './workspace';

/** A preferred variable that takes more equations to compute is no mere change of coordinates. */
const MAX_EQUATIONS = 100;

function holds(outer: InstanceInfo | undefined, inner: InstanceInfo | undefined): boolean {
  while (inner && inner !== outer) inner = inner.parent;
  return inner === outer;
}

/** Those that can each take the place of a less wanted state. Their equations have to be differentiated for that. */
export function wantedStates(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  { graph, matching }: HighestOrderSystem,
  rankOf: RankOf,
): Variable[] {
  const wanted = graph.unknowns.filter((unknown) => !workspace.integralOf(unknown) && rankOf(unknown) >= Rank.prefer);
  if (wanted.length === 0) return [];
  const rowOf = new Map(graph.unknowns.map((unknown, column) => [unknown, matching.rowOfColumn[column]]));

  const statesBehind = (variable: Variable): { states: number[]; distance: number } => {
    const isRequired = rankOf(variable) === Rank.always;
    const found = { states: [] as number[], distance: Infinity };
    const rows = new Set([rowOf.get(variable)!]);
    for (const row of rows) {
      const equation = graph.equations[row];
      if (!isRequired && (rows.size > MAX_EQUATIONS || equation.kind === 'procedure'))
        return { states: [], distance: Infinity };
      const { variables, uses } = analysis.of(equation);
      for (const [i, used] of variables.entries()) {
        if (uses[i] !== Use.smooth || !workspace.isContinuous(used)) continue;
        if (workspace.inputs.has(used)) return { states: [], distance: Infinity };
        const isNear = isRequired || holds(used.owner, variable.owner) || holds(variable.owner, used.owner);
        if (rowOf.has(used)) {
          rows.add(rowOf.get(used)!);
        } else if (isNear && rankOf(used) < rankOf(variable)) {
          found.states.push(used.index);
          found.distance = Math.min(found.distance, isRequired ? 0 : rows.size);
        }
      }
    }
    return found;
  };

  const reaches = wanted.map(statesBehind);
  const options = graphOf(
    reaches.map(({ states }) => states),
    workspace.variables.length,
  );
  const exchange = emptyMatching(options);
  for (const distance of [...new Set(reaches.map((reach) => reach.distance))].sort((a, b) => a - b)) {
    extendMatching(
      options,
      exchange,
      [...wanted.keys()].filter((row) => reaches[row].distance === distance),
    );
  }
  return wanted.filter((_, row) => exchange.columnOfRow[row] >= 0);
}
