// Adds the derivatives of the constraints, so that the equations give every highest derivative.
import { fail } from '../../../language/diagnostics';
import { maximumMatching } from '../../../language/graph/matching';
import type { Variable } from '../../../language/typed/variable';
import { algorithmAsEquations } from './algorithm-as-function';
import type { Equation, EquationSystem } from './equation';
import { findHiddenConstraints } from './hidden-constraints';
import type { IncidenceAnalysis } from './incidence';
import { CannotDifferentiate, Pantelides, type HighestOrderSystem } from './pantelides';
import { requireRegular } from './singular';
import { createRanking, type RankOf } from './state-rank';
import { buildSystemGraph } from './system-graph';
import { wantedStates } from './wanted-states';
import type { Workspace } from './workspace';

/** Each round may uncover constraints that the last one hid. */
const MAX_CONSTRAINT_ROUNDS = 25;

export interface ReducedSystem extends HighestOrderSystem {
  /** The model's equations, followed by their derivatives. */
  readonly equations: readonly Equation[];
  readonly rankOf: RankOf;
}

export function reduceIndex(workspace: Workspace, analysis: IncidenceAnalysis, system: EquationSystem): ReducedSystem {
  const pantelides = new Pantelides(workspace, analysis);
  const variables = workspace.unknowns().filter((unknown) => !workspace.integralOf(unknown));
  const named = pantelides.derivativesIn([
    ...system.equations,
    ...system.initialEquations,
    ...system.actions,
    ...system.initialActions,
  ]);
  for (const derivative of named) {
    const base = workspace.baseOf(derivative);
    if (!workspace.inputs.has(base)) continue;
    fail(
      'not-differentiable',
      `The model uses the derivative of its input '${base.name}', which only has values. Make the derivative the input, and integrate it.`,
      base.range,
    );
  }
  const rankOf = createRanking(workspace, named);

  const reduce = (equations: readonly Equation[], wanted: readonly Variable[]): ReducedSystem => {
    for (let round = 0; ; round++) {
      const requireSolvable = (): void => {
        const merged = buildSystemGraph(analysis, equations, variables, {
          standsFor: (variable) => workspace.baseOf(variable),
        });
        requireRegular(workspace, analysis, merged, maximumMatching(merged.solvable));
      };
      const derivatives = round === 0 ? named : pantelides.derivativesIn(equations, [...named]);
      const demanded = wanted.map((state) => workspace.derivativeOf(state));
      const result = pantelides.run(equations, variables, derivatives.concat(demanded), requireSolvable);
      if (!result) {
        fail(
          'singular',
          'The equations cannot be solved for the derivatives, however often they are differentiated.',
          workspace.origin.range,
        );
      }
      if (Array.isArray(result)) {
        equations = equations.flatMap((equation) =>
          equation.kind === 'procedure' && result.includes(equation)
            ? algorithmAsEquations(workspace, equation)
            : equation,
        );
        continue;
      }
      const constraints = round < MAX_CONSTRAINT_ROUNDS ? findHiddenConstraints(workspace, result) : undefined;
      if (!constraints?.size) return { ...result, equations, rankOf };
      equations = equations.map((equation) => constraints.get(equation) ?? equation);
    }
  };

  let reduced = reduce(system.equations, []);
  const wanted = wantedStates(workspace, analysis, reduced, rankOf);
  try {
    if (wanted.length > 0) reduced = reduce(reduced.equations, wanted);
  } catch (problem) {
    // The model's own states serve as well.
    if (!(problem instanceof CannotDifferentiate)) throw problem;
  }
  removeUnusedDerivatives(workspace, reduced.graph.unknowns);
  return { ...reduced, equations: [...reduced.equations, ...derivativeEquations(reduced.graph.equations)] };
}

function derivativeEquations(highest: readonly Equation[]): Equation[] {
  const derived: Equation[] = [];
  for (let equation of highest) {
    for (; equation.kind === 'equality' && equation.integral; equation = equation.integral) derived.push(equation);
  }
  return derived;
}

function removeUnusedDerivatives(workspace: Workspace, highest: readonly Variable[]): void {
  for (const variable of workspace.variables) if (workspace.integralOf(variable)) workspace.setRemoved(variable);
  for (const top of highest) {
    for (let used: Variable | undefined = top; used; used = workspace.integralOf(used))
      workspace.setRemoved(used, false);
  }
}
