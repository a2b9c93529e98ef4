// The initialization problem (specification 8.6): the model's equations, the initial conditions, and start values
// for what these leave open.
import { UNMATCHED, emptyMatching, extendMatching, type Matching } from '../../../language/graph/matching';
import { reference } from '../../../language/typed/build';
import type { Variable } from '../../../language/typed/variable';
import type { Block } from '../sorted-system';
import {
  equality,
  forEachSide,
  rewriteActions,
  type Algorithm,
  type Equality,
  type Equation,
  type EquationSystem,
} from './equation';
import type { IncidenceAnalysis } from './incidence';
import { checkSurplusConditions, reportAssumedStarts } from './initial-conditions';
import { InitialForm } from './phases';
import { requireRegular } from './singular';
import { sortBlocks } from './sort-blocks';
import { buildSystemGraph, type SystemGraph } from './system-graph';
import { startOf, type Workspace } from './workspace';
import { contains } from '../../../language/typed/traverse';
import { variesWithTime } from './remove-aliases';

export interface InitializationInput {
  readonly system: EquationSystem;
  /** Everything that varies, states too. */
  readonly variables: readonly Variable[];
  /** Whose start values to take where conditions are missing, the likeliest group first. */
  readonly fallbacks: readonly (readonly Variable[])[];
  /** The system after the initialization, as a first guess. */
  readonly running: { readonly graph: SystemGraph; readonly matching: Matching };
}

export function sortInitialization(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  { system, variables, fallbacks, running }: InitializationInput,
): { blocks: Block[]; pre: ReadonlyMap<Variable, Variable> } {
  const form = new InitialForm(workspace, new Set(fallbacks.flat()));
  const inInitialForm = (equation: Equation): Equation | Equation[] => {
    if (!analysis.of(equation).hasInitialForm) return equation;
    const initial = form.of(equation);
    for (const part of initial) analysis.of(part, true);
    return initial;
  };
  const required = [...system.equations, ...workspace.solvedBindings].flatMap(inInitialForm);
  const effects = required.filter(
    (equation): equation is Algorithm => equation.kind === 'procedure' && equation.outputs.length === 0,
  );
  const conditions = system.initialEquations.flatMap(inInitialForm);
  const actions = rewriteActions(
    [...effects, ...system.initialActions, ...system.actions.filter(actsInInitialization)],
    form.rewrite,
  );

  const atStart = (unknown: Variable, declared = unknown): Equality =>
    equality(reference(unknown), startOf(declared), workspace.originOf(declared), {
      target: unknown,
      startOf: declared,
    });
  const preAtStart = (isFixed: boolean): Equality[] =>
    [...form.pre]
      .filter(([variable]) => isFixed === (!!variable.attributes.fixed && variable.variability === 'discrete'))
      .map(([variable, pre]) => atStart(pre, variable));
  const isStart = (equation: Equation): boolean => equation.kind === 'equality' && !!equation.startOf;
  const stated = [
    conditions.filter((equation) => equation.kind === 'procedure'),
    conditions.filter((equation) => equation.kind === 'equality' && !isStart(equation)),
    conditions.filter(isStart),
    preAtStart(true),
  ];
  const parameters = [...workspace.solvedParameters];
  const freeParameters = parameters.filter(({ attributes }) => attributes.fixed === false);
  const assumed = [
    preAtStart(false),
    ...[...fallbacks, freeParameters].map((group) => group.map((variable) => atStart(variable))),
  ];

  const groups = [required, ...stated, ...assumed];
  const graph = buildSystemGraph(analysis, groups.flat(), [...variables, ...parameters, ...form.pre.values()]);
  const matching = firstGuess(graph, running);
  let nextRow = 0;
  const rowsOfGroups = groups.map((group) => {
    const count = group.reduce(
      (sum, equation) => sum + (equation.kind === 'procedure' ? equation.outputs.length : 1),
      0,
    );
    return Array.from({ length: count }, () => nextRow++);
  });
  const leftOver = rowsOfGroups.map((rows) => extendMatching(graph.solvable, matching, rows));
  if (leftOver[0].length > 0 || matching.rowOfColumn.includes(UNMATCHED)) {
    const used = buildSystemGraph(
      analysis,
      [
        ...new Set(
          graph.equations.filter((_, row) => row < rowsOfGroups[0].length || matching.columnOfRow[row] !== UNMATCHED),
        ),
      ],
      graph.unknowns,
    );
    const closest = emptyMatching(used.solvable);
    extendMatching(used.solvable, closest, [...used.equations.keys()]);
    requireRegular(workspace, analysis, used, closest);
  }

  const blocks = sortBlocks(workspace, analysis, graph, matching);
  const surplus = leftOver.slice(1, 1 + stated.length).flat();
  const checks = checkSurplusConditions(
    workspace,
    { graph, matching, blocks, firstCondition: rowsOfGroups[0].length },
    surplus,
  );
  const taken = rowsOfGroups
    .slice(2 + stated.length)
    .flat()
    .filter((row) => matching.columnOfRow[row] !== UNMATCHED);
  reportAssumedStarts(
    workspace,
    taken.map((row) => graph.unknowns[matching.columnOfRow[row]]),
  );
  return { blocks: [...blocks, ...checks, ...actions], pre: form.pre };
}

/** Other actions wait for the first event, which follows at once. */
export function actsInInitialization(action: Algorithm): boolean {
  let [varies, isGuarded] = [false, false];
  forEachSide(action, (expr) => {
    varies ||= variesWithTime(expr);
    isGuarded ||= contains(expr, (node) => node.kind === 'builtin' && (node.name === 'pre' || node.name === 'initial'));
  });
  return isGuarded || (!varies && action.statements.every(({ kind }) => kind === 'assert'));
}

/** With the running system's matching, the states are left over, and each condition finds its own at once. */
function firstGuess(graph: SystemGraph, running: InitializationInput['running']): Matching {
  const matching = emptyMatching(graph.solvable);
  const { equations, unknowns } = running.graph;
  // Both lists have the model's equations in the same order, but those with an initial form differ.
  let next = 0;
  const isShared = new Set(equations);
  graph.equations.forEach((equation, row) => {
    if (!isShared.has(equation)) return;
    while (equations[next] !== equation) next++;
    const unknown = unknowns[running.matching.columnOfRow[next++]];
    const { offsets, columns } = graph.solvable;
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
      if (graph.unknowns[columns[edge]] !== unknown) continue;
      matching.columnOfRow[row] = columns[edge];
      matching.rowOfColumn[columns[edge]] = row;
    }
  });
  return matching;
}
