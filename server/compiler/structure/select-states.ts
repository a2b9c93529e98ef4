// Dummy derivatives (Mattsson and Söderlind): each differentiated equation turns one derivative into a plain unknown.
import { fail, warning } from '../../../language/diagnostics';
import { membersOf } from '../../../language/graph/strong-components';
import type { Variable } from '../../../language/typed/variable';
import type { State } from '../sorted-system';
import { Elimination, jacobianRows } from './elimination';
import { orderOf, type Equality } from './equation';
import type { IncidenceAnalysis } from './incidence';
import type { ReducedSystem } from './reduce-index';
import { Rank, startMerit, type RankOf } from './state-rank';
import { findOpenChoices, type OpenChoice } from './state-sets';
import { inInstance } from './wording';
import type { Workspace } from './workspace';

/** Within a tier, a choice that is regular everywhere counts for more than the ranks. */
const TIERS = [[Rank.never, Rank.algebraic, Rank.avoid, Rank.default], [Rank.prefer], [Rank.always]];
const MERITS = 4;

export interface StateSelection {
  readonly states: readonly State[];
  /** Where no one choice is regular along every solution. */
  readonly choices: readonly OpenChoice[];
}

export function selectStates(workspace: Workspace, analysis: IncidenceAnalysis, system: ReducedSystem): StateSelection {
  const { graph, rankOf } = system;
  const isDerivative = (variable: Variable): boolean => !!workspace.integralOf(variable);
  const dummies = new Set<Variable>();
  const choices: OpenChoice[] = [];
  let equations = graph.equations.filter((equation): equation is Equality => orderOf(equation) > 0);
  const constrained = equations.length > 0 ? constrainedVariables(workspace, system) : new Set<Variable>();
  let candidates = graph.unknowns.filter(isDerivative);
  while (equations.length > 0) {
    const level = chooseDummies(workspace, analysis, equations, candidates, rankOf, constrained);
    for (const dummy of level.dummies) dummies.add(dummy);
    choices.push(...level.choices);
    equations = equations.map((equation) => equation.integral!).filter((equation) => equation.integral);
    candidates = level.dummies.map((dummy) => workspace.integralOf(dummy)!).filter(isDerivative);
  }

  const states = workspace
    .unknowns()
    .filter((variable) => isDerivative(variable) && !dummies.has(variable))
    .map((derivative) => ({ variable: workspace.integralOf(derivative)!, derivative }))
    .sort((a, b) => a.variable.index - b.variable.index);
  checkDemands(workspace, new Set(states.map(({ variable }) => variable)));
  return { states, choices };
}

/** The variables whose highest derivatives are solved together with a differentiated equation. */
function constrainedVariables(workspace: Workspace, { graph, matching, blocks }: ReducedSystem): Set<Variable> {
  const constrained = new Set<Variable>();
  for (let block = 0; block < blocks.count; block++) {
    const rows = membersOf(blocks, block);
    if (!rows.some((row) => orderOf(graph.equations[row]) > 0)) continue;
    for (const row of rows) constrained.add(workspace.baseOf(graph.unknowns[matching.columnOfRow[row]]));
  }
  return constrained;
}

function chooseDummies(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  equations: readonly Equality[],
  candidates: readonly Variable[],
  rankOf: RankOf,
  constrained: ReadonlySet<Variable>,
): { dummies: Variable[]; choices: OpenChoice[] } {
  const columns = new Map(candidates.map((candidate, column) => [candidate, column]));
  const rows = jacobianRows(
    equations.map((equation) => analysis.of(equation)),
    (variable) => columns.get(variable),
  );
  const elimination = new Elimination(rows, candidates.length);
  const byRank: number[][][] = TIERS.flat().map(() => Array.from({ length: MERITS }, () => []));
  // Among equals, the variable declared first stays a state.
  for (let column = candidates.length - 1; column >= 0; column--) {
    const state = workspace.integralOf(candidates[column])!;
    byRank[rankOf(state)][startMerit(state)].push(column);
  }

  const constantPivots: { row: number; column: number }[] = [];
  const undecided: number[] = [];
  for (const tier of TIERS) {
    const before = elimination.pivots.length;
    for (const rank of tier) for (const group of byRank[rank]) elimination.eliminate(group, true);
    for (const pivot of elimination.pivots.slice(before)) constantPivots.push(pivot);
    // The other variables are given by equations that need no differentiation, so they can always stay states.
    for (const isConstrained of [true, false]) {
      const isOpen = (column: number): boolean =>
        elimination.rowsOf[column].size > 0 && constrained.has(workspace.baseOf(candidates[column])) === isConstrained;
      const groups = tier.flatMap((rank) => byRank[rank]).map((group) => group.filter(isOpen));
      for (const group of groups) elimination.eliminate(group);
      for (const column of groups.flat()) if (!elimination.isPivotColumn[column]) undecided.push(column);
    }
  }
  const [dependent] = elimination.dependentRows();
  if (dependent !== undefined) {
    const { origin } = equations[dependent];
    const related = [{ message: `This equation${inInstance(origin)} is one of them.`, range: origin.range }];
    fail(
      'singular',
      'Some constraints between the differentiated variables repeat or contradict each other.',
      workspace.origin.range,
      { related },
    );
  }

  const fixed = elimination.pivots.map(({ column }) => column);
  if (undecided.length === 0)
    return { dummies: fixed.sort((a, b) => a - b).map((column) => candidates[column]), choices: [] };
  const dummies = [...fixed, ...undecided].sort((a, b) => a - b).map((column) => candidates[column]);
  const explicit = constantPivots.map(({ row, column }) => ({ row, dummy: candidates[column] }));
  return { dummies, choices: findOpenChoices(workspace, analysis, equations, dummies, explicit, rankOf) };
}

function checkDemands(workspace: Workspace, states: ReadonlySet<Variable>): void {
  for (const [variable, origin] of workspace.reinitialized) {
    if (states.has(variable)) continue;
    fail(
      'reinit',
      `'reinit' needs a state, but '${variable.name}' cannot be one: other equations give its value.`,
      origin.range,
    );
  }
  for (const variable of workspace.unknowns()) {
    const { stateSelect } = variable.attributes;
    if (stateSelect === 'always' && !states.has(variable)) {
      const message = `'${variable.name}' has stateSelect = StateSelect.always, but cannot be a state: other equations give its value.`;
      workspace.diagnostics.push(warning('state-select', message, variable.range));
    } else if (stateSelect === 'never' && states.has(variable)) {
      const message = `'${variable.name}' has stateSelect = StateSelect.never, but no other variable can be the state in its place.`;
      workspace.diagnostics.push(warning('state-select', message, variable.range));
    }
  }
}
