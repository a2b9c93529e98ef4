// Differentiates equations until they can be solved for the highest derivatives (Pantelides' algorithm).
import { DiagnosticError, error } from '../../../language/diagnostics';
import { alternatingReach, unmatchedOf } from '../../../language/graph/dulmage-mendelsohn';
import { maximumMatching, type Matching } from '../../../language/graph/matching';
import { blockTriangular, type Components } from '../../../language/graph/strong-components';
import { ONE, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { NotDifferentiable } from '../symbolic/derivative-values';
import { Differentiator } from '../symbolic/differentiate';
import { differentiated, equality, forEachSide, type Algorithm, type Equality, type Equation } from './equation';
import type { IncidenceAnalysis } from './incidence';
import { buildSystemGraph, type SystemGraph } from './system-graph';
import { inInstance } from './wording';
import { forEachVariable, type Workspace } from './workspace';

/** Real models need two or three rounds. Without end, they mean equations that no differentiation makes solvable. */
const MAX_ROUNDS = 30;

/** The most differentiated form of each continuous equation, matched to the highest derivative of each variable. */
export interface HighestOrderSystem {
  readonly graph: SystemGraph;
  readonly matching: Matching;
  readonly blocks: Components;
}

export class CannotDifferentiate extends DiagnosticError {
  constructor({ origin }: Equation, what: string) {
    const message = `This equation${inInstance(origin)} has to be differentiated, since it ties together variables whose derivatives are used, but ${what} has no derivative.`;
    super(error('not-differentiable', message, origin.range));
  }
}

export class Pantelides {
  private readonly differentiator: Differentiator;

  constructor(
    private readonly workspace: Workspace,
    private readonly analysis: IncidenceAnalysis,
  ) {
    const ofLeaf = (leaf: Expr): Expr | undefined => {
      if (leaf.kind !== 'variable') return leaf.kind === 'time' ? ONE : undefined;
      if (!workspace.isContinuous(leaf.variable)) return undefined;
      if (workspace.inputs.has(leaf.variable)) throw new NotDifferentiable(`the input '${leaf.variable.name}'`);
      return reference(workspace.derivativeOf(leaf.variable));
    };
    this.differentiator = new Differentiator({ ofLeaf, isTotal: true });
  }

  /** The derivatives that the equations name. */
  derivativesIn(equations: readonly Equation[], found: Variable[] = []): Variable[] {
    const note = (variable: Variable): void => void (this.workspace.integralOf(variable) && found.push(variable));
    for (const equation of equations) {
      const { variables, hasInitialForm } = this.analysis.of(equation);
      if (hasInitialForm) forEachSide(equation, (side) => forEachVariable(side, note));
      else variables.forEach(note);
    }
    return found;
  }

  /**
   * Gives the algorithms that would have to be differentiated, if there are any, and undefined if it finds no end.
   * `requireSolvable` is called before any differentiation, which a singular system would ask for without end.
   */
  run(
    equations: readonly Equation[],
    variables: readonly Variable[],
    derivatives: readonly Variable[],
    requireSolvable: () => void,
  ): HighestOrderSystem | Algorithm[] | undefined {
    const { workspace } = this;
    const isReal = ({ left, right, target }: Equality): boolean =>
      !target && (left.type.kind === 'Real' || right.type.kind === 'Real');
    let current = equations.filter((equation) => equation.kind === 'procedure' || isReal(equation));
    const highest = variables.filter((variable) => workspace.isContinuous(variable));
    const columnOfBase = new Int32Array(workspace.variables.length);
    highest.forEach((variable, column) => (columnOfBase[variable.index] = column));
    const require = (derivative: Variable): void => {
      const column = columnOfBase[workspace.baseOf(derivative).index];
      // A derivative is made after the variable that it is the derivative of.
      if (derivative.index > highest[column].index) highest[column] = derivative;
    };
    derivatives.forEach(require);

    for (let round = 0; round < MAX_ROUNDS; round++) {
      workspace.options.checkpoint?.();
      const hasRow = (output: Variable): boolean => workspace.isContinuous(output);
      const graph = buildSystemGraph(this.analysis, current, highest.slice(), { hasRow, isSmoothOnly: true });
      const matching = maximumMatching(graph.solvable);
      const surplus = unmatchedOf(matching.columnOfRow);
      if (round === 0 && (surplus.length > 0 || graph.equations.length !== highest.length)) requireSolvable();
      if (surplus.length === 0) return { graph, matching, blocks: blockTriangular(graph.solvable, matching) };

      const { rows, columns } = alternatingReach(graph.solvable, matching.rowOfColumn, surplus);
      const reached = new Set(rows.map((row) => graph.equations[row]));
      const algorithms = [...reached].filter((equation) => equation.kind === 'procedure');
      if (algorithms.length > 0) return algorithms;
      for (const column of columns) highest[column] = workspace.derivativeOf(highest[column]);
      const added: Equality[] = [];
      current = current.map((equation) => {
        if (!reached.has(equation)) return equation;
        added.push(this.differentiate(equation as Equality));
        return added.at(-1)!;
      });
      this.derivativesIn(added).forEach(require);
    }
    return undefined;
  }

  private differentiate(equation: Equality): Equality {
    try {
      const slopeOf = (side: Expr): Expr => this.workspace.calls.simplify(this.differentiator.orZero(side));
      return (equation.derivative ??= equality(
        slopeOf(equation.left),
        slopeOf(equation.right),
        differentiated(equation.origin),
        {
          integral: equation,
        },
      ));
    } catch (problem) {
      throw problem instanceof NotDifferentiable ? new CannotDifferentiate(equation, problem.message) : problem;
    }
  }
}
