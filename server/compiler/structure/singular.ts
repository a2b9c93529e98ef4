// Explains equations that are as many as their unknowns and still cannot be solved.
import { fail } from '../../../language/diagnostics';
import { dulmageMendelsohn, unmatchedOf } from '../../../language/graph/dulmage-mendelsohn';
import { UNMATCHED, type Matching } from '../../../language/graph/matching';
import type { InstanceInfo, Variable } from '../../../language/typed/variable';
import { subtract } from '../symbolic/simplify';
import { Elimination, jacobianRows } from './elimination';
import type { Equation } from './equation';
import type { IncidenceAnalysis } from './incidence';
import type { SystemGraph } from './system-graph';
import { inInstance, listNames, relatedOrigins, shortText } from './wording';
import type { Workspace } from './workspace';

export function requireRegular(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  graph: SystemGraph,
  matching: Matching,
): void {
  if (!matching.columnOfRow.includes(UNMATCHED) && !matching.rowOfColumn.includes(UNMATCHED)) return;
  const { overdetermined, underdetermined } = dulmageMendelsohn(graph.solvable, matching);
  const free = freeVariables(workspace, analysis, graph, underdetermined.rows, underdetermined.columns);
  const surplus = new Map(overdetermined.rows.map((row) => [graph.equations[row].origin, graph.equations[row]]));
  const related = relatedOrigins([...surplus.keys()], (origin) => describeSurplus(surplus.get(origin)!));
  const holders = listNames(
    unmatchedOf(matching.columnOfRow)
      .map((row) => graph.equations[row].origin.instance.path)
      .filter(Boolean),
  );
  const cause =
    free.length > 0 ? describeFree(workspace, free, holders) : 'Some equations repeat or contradict others.';
  fail(
    'singular',
    `The equations of '${workspace.flat.name}' have no unique solution. ${cause}`,
    workspace.origin.range,
    { related },
  );
}

/** Variables that can change together without any equation noticing, with all their aliases. */
function freeVariables(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  graph: SystemGraph,
  rows: readonly number[],
  part: readonly number[],
): Variable[] {
  if (part.length === 0) return [];
  const columns = new Map(part.map((column, position) => [graph.unknowns[column], position]));
  const incidences = rows.map((row) => analysis.of(graph.equations[row]));
  const elimination = new Elimination(
    jacobianRows(incidences, (variable) => columns.get(variable) ?? columns.get(workspace.baseOf(variable))),
    part.length,
  );
  elimination.eliminate([...part.keys()]);
  const free = new Set(
    elimination.nullSpaceOf(elimination.isPivotColumn.indexOf(0)).map((position) => graph.unknowns[part[position]]),
  );
  return workspace.variables.filter((variable) => free.has(workspace.aliases.aliasOf(variable).target!));
}

function describeFree(workspace: Workspace, free: readonly Variable[], holders: string): string {
  const connectors = new Set(
    workspace.flat.variables.filter(({ connection }) => connection === 'flow').map(({ owner }) => owner),
  );
  const flows = free.filter(({ connection }) => connection === 'flow');
  const potentials = free.filter(
    ({ owner, connection, causality }) => connectors.has(owner) && !connection && !causality,
  );
  const namesOf = (variables: readonly Variable[]): string => listNames(variables.map(({ name }) => name));
  if (potentials.length > 0 && flows.length === 0) {
    return `Nothing fixes the level of the potentials ${namesOf(potentials)}: connect a ground (or a fixed flange, or another reference) to this part of the model. Ideal flow sources in series have the same effect.`;
  }
  const components = flows.map(({ owner }) => owner?.parent).filter((parent): parent is InstanceInfo => !!parent?.path);
  if (components.length > 0 && potentials.length === 0) {
    return `Nothing decides how the flow divides among ${listNames(components.map(({ path }) => path))}: they each fix the same potential, as ideal sources in parallel or a short-circuited source do. Remove one, or put a resistance between them.`;
  }
  const declared = free.filter(({ range }) => range);
  return `Nothing determines ${namesOf(declared.length > 0 ? declared : free)}, while other equations${holders && ` (in ${holders})`} repeat or contradict each other. A parameter that is zero can cause this.`;
}

function describeSurplus(equation: Equation): string {
  const subject = `${equation.origin.kind === 'connection' ? 'This connection' : 'This equation'}${inInstance(equation.origin)}`;
  if (equation.kind === 'procedure')
    return `This algorithm${inInstance(equation.origin)} gives what other equations give too.`;
  const text = `${shortText(equation.left)} = ${shortText(equation.right)}`;
  const difference = subtract(equation.left, equation.right);
  if (difference.kind !== 'number')
    return `${subject} comes down to ${text}, and other equations give all that it could.`;
  if (difference.value === 0) return `${subject} only repeats what the others say.`;
  return `${subject} contradicts the others: it comes down to ${text}.`;
}
