// From a flat model to assignments and loops in the order of computation.
import { DiagnosticError, type Diagnostic } from '../../../language/diagnostics';
import type { FlatModel } from '../../../language/flat/flat-model';
import { maximumMatching } from '../../../language/graph/matching';
import type { Variable } from '../../../language/typed/variable';
import type { Alias, SortedSystem, SortOptions } from '../sorted-system';
import { shareCommonCalls } from './common-calls';
import { decisiveParameters } from './decisive-parameters';
import { rewriteActions, rewriteEquation, type Equation, type EquationSystem } from './equation';
import { fallbackStarts } from './fallback-starts';
import { IncidenceAnalysis } from './incidence';
import { sortInitialization } from './initialization';
import { EquationLowering } from './lower-equations';
import { importVariables } from './parameters';
import { createRunningForm } from './phases';
import { plainInitialization } from './plain-initialization';
import { reduceIndex } from './reduce-index';
import { removeAliases } from './remove-aliases';
import { selectStates, type StateSelection } from './select-states';
import { requireRegular } from './singular';
import { sortBlocks } from './sort-blocks';
import { createStateSet } from './state-sets';
import { buildSystemGraph } from './system-graph';
import { withoutVanishingCoefficients } from './vanishing-coefficients';
import { Workspace } from './workspace';

export interface SortResult {
  /** Absent after an error. */
  readonly system?: SortedSystem;
  readonly diagnostics: readonly Diagnostic[];
}

export function sortModel(flat: FlatModel, options: SortOptions): SortResult {
  const frozen = new Set<string>();
  for (;;) {
    const workspace = new Workspace(flat, options);
    try {
      const { replacements, folded, tunable } = importVariables(workspace, frozen);
      const lowering = new EquationLowering(workspace, replacements);
      const { system: lowered, causes } = withoutVanishingCoefficients(workspace, lowering.run());
      const analysis = new IncidenceAnalysis(workspace);
      const system = removeAliases(workspace, analysis, lowered, (variable) => lowering.differentiated.has(variable));
      const decisive = decisiveParameters(workspace, system, tunable, causes);
      for (const { name } of decisive) frozen.add(name);
      if (decisive.length > 0) continue;

      const sorted = sortEquations(workspace, analysis, system);
      const aliases = [...folded, ...listAliases(workspace, lowering.differentiated)];
      const variables = workspace.variables.filter((variable) => !workspace.isRemoved(variable));
      variables.forEach((variable, index) => (variable.index = index));
      const inputs = [...workspace.inputs];
      return { system: { flat, variables, aliases, tunable, inputs, ...sorted }, diagnostics: workspace.diagnostics };
    } catch (problem) {
      if (!(problem instanceof DiagnosticError)) throw problem;
      const { diagnostic } = problem;
      return { diagnostics: [...workspace.diagnostics, { ...diagnostic, range: diagnostic.range ?? flat.root.range }] };
    }
  }
}

type SortedEquations = Omit<SortedSystem, 'flat' | 'variables' | 'aliases' | 'tunable' | 'inputs'>;

function sortEquations(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  withoutAliases: EquationSystem,
): SortedEquations {
  const reduced = reduceIndex(workspace, analysis, withoutAliases);
  const selection = selectStates(workspace, analysis, reduced);
  let system: EquationSystem = {
    ...withoutAliases,
    equations: [...reduced.equations, ...selection.choices.flatMap(({ definitions }) => definitions)],
  };
  const inlineLate = (equation: Equation): Equation =>
    analysis.of(equation).hasLateCall ? rewriteEquation(equation, workspace.lateCalls.simplify) : equation;
  system = {
    ...system,
    equations: system.equations.map(inlineLate),
    initialEquations: system.initialEquations.map(inlineLate),
  };
  if (system.equations.length > withoutAliases.equations.length)
    system = removeNewAliases(workspace, analysis, system, selection);

  const variables = workspace.unknowns();
  const sets = selection.choices.map((choice, position) => createStateSet(workspace, choice, position + 1));
  const states = [...selection.states, ...sets.flatMap((set) => set.states)];
  const known = new Set([...states.map(({ variable }) => variable), ...sets.flatMap(({ set }) => set.selectors)]);
  const runningForm = createRunningForm();
  const running = system.equations.map((equation) =>
    analysis.of(equation).hasInitialForm ? rewriteEquation(equation, runningForm) : equation,
  );
  const selecting = sets.flatMap(({ equations }) => equations);
  const graph = buildSystemGraph(
    analysis,
    [...running, ...selecting],
    workspace.unknowns().filter((unknown) => !known.has(unknown)),
  );
  const matching = maximumMatching(graph.solvable);
  requireRegular(workspace, analysis, graph, matching);
  const blocks = shareCommonCalls(workspace, sortBlocks(workspace, analysis, graph, matching));

  const fallbacks = fallbackStarts(workspace, selection, variables, reduced.rankOf);
  const startsFromStates =
    sets.length === 0 && fallbacks.reduce((count, group) => count + group.length, 0) === states.length;
  const plain = startsFromStates
    ? plainInitialization(
        workspace,
        analysis,
        system,
        states.map(({ variable }) => variable),
        blocks,
      )
    : undefined;
  const general = plain
    ? undefined
    : sortInitialization(workspace, analysis, { system, variables, fallbacks, running: { graph, matching } });
  return {
    parameters: workspace.bindings,
    initialization: plain ?? shareCommonCalls(workspace, general!.blocks),
    initialPre: general?.pre ?? new Map(),
    blocks: [...blocks, ...rewriteActions(system.actions, runningForm)],
    states,
    stateSets: sets.map(({ set }) => set),
  };
}

/** Differentiation gives many equations such as `der(x) = der(y)` and `der(z) = 0`. */
function removeNewAliases(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  system: EquationSystem,
  { states, choices }: StateSelection,
): EquationSystem {
  for (const variable of [
    ...states.map((state) => state.variable),
    ...choices.flatMap(({ candidates }) => candidates),
  ]) {
    workspace.pinned.add(variable).add(workspace.derivativeOf(variable));
  }
  return removeAliases(workspace, analysis, system, () => false);
}

/** With `der(x)` for each `x` that the model differentiates and that was removed. */
function listAliases(workspace: Workspace, differentiated: ReadonlySet<Variable>): Alias[] {
  const { aliases } = workspace;
  const listed = aliases.members.map((member) => aliases.aliasOf(member));
  for (const variable of differentiated) {
    if (workspace.hasDerivative(variable)) continue;
    const { target, factor } = aliases.aliasOf(variable);
    const isConstant = !target || !workspace.isContinuous(target);
    if (!isConstant && !workspace.hasDerivative(target)) continue;
    const slope = isConstant ? { factor: 1, offset: 0 } : aliases.aliasOf(workspace.derivativeOf(target));
    const derivative = workspace.derivativeOf(variable);
    workspace.setRemoved(derivative);
    listed.push({ ...slope, variable: derivative, factor: factor * slope.factor, offset: factor * slope.offset + 0 });
  }
  return listed;
}
