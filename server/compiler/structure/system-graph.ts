// A list of equations and unknowns as the graphs that matching and sorting work on.
import { GraphBuilder, type Graph } from '../../../language/graph/graph';
import type { Variable } from '../../../language/typed/variable';
import type { Algorithm, Equation } from './equation';
import { canGive, Use, type IncidenceAnalysis } from './incidence';

/** Beyond this many edges, an algorithm is taken to give its own outputs and is never solved for its inputs. */
const MAX_ALGORITHM_EDGES = 20_000;
const KNOWN = -1;

export interface SystemGraph {
  /** By row. An algorithm has one row for each output. */
  readonly equations: readonly Equation[];
  /** By column. */
  readonly unknowns: readonly Variable[];
  /** The unknowns that each row can give. */
  readonly solvable: Graph;
  /** The unknowns that each row needs. */
  readonly dependencies: Graph;
}

export interface GraphOptions {
  /** The column of a variable that is not among the unknowns itself. */
  standsFor?(variable: Variable): Variable;
  /** The outputs of an algorithm that get a row. */
  hasRow?(output: Variable): boolean;
  /** Leaves out of `dependencies` what cannot be solved for. */
  readonly isSmoothOnly?: boolean;
}

export function buildSystemGraph(
  analysis: IncidenceAnalysis,
  equations: readonly Equation[],
  unknowns: readonly Variable[],
  { standsFor, hasRow, isSmoothOnly }: GraphOptions = {},
): SystemGraph {
  const columns = new Int32Array(unknowns.reduce((size, { index }) => Math.max(size, index + 1), 0)).fill(KNOWN);
  unknowns.forEach((unknown, column) => (columns[unknown.index] = column));
  const columnOf = (variable: Variable): number => {
    const { index } = standsFor ? standsFor(variable) : variable;
    return index < columns.length ? columns[index] : KNOWN;
  };
  const solvable = new GraphBuilder(unknowns.length);
  const dependencies = new GraphBuilder(unknowns.length);
  const rows: Equation[] = [];
  const add = (variable: Variable, isSolvable: boolean): void => {
    const column = columnOf(variable);
    if (column === KNOWN) return;
    if (isSolvable) solvable.add(column);
    if (!isSmoothOnly) dependencies.add(column);
  };
  const endRow = (equation: Equation): void => {
    solvable.endRow();
    dependencies.endRow();
    rows.push(equation);
  };

  const addAlgorithm = (equation: Algorithm): void => {
    const { variables, uses } = analysis.of(equation);
    const outputs = hasRow ? equation.outputs.filter(hasRow) : equation.outputs;
    const isSmall = outputs.length * variables.length <= MAX_ALGORITHM_EDGES;
    outputs.forEach((output, position) => {
      add(output, true);
      const isInvertible = isSmall && output.type.kind === 'Real' && output.variability !== 'discrete';
      if (isSmall || position === 0) {
        variables.forEach((used, i) => add(used, isInvertible && used.type.kind === 'Real' && uses[i] === Use.smooth));
      }
      // This ties the rows of a large algorithm into one block.
      add(outputs[0], false);
      endRow(equation);
    });
  };

  for (const equation of equations) {
    if (equation.kind === 'procedure') {
      addAlgorithm(equation);
      continue;
    }
    const incidence = analysis.of(equation);
    for (let i = 0; i < incidence.variables.length; i++) add(incidence.variables[i], canGive(equation, incidence, i));
    endRow(equation);
  }
  const solvableGraph = solvable.build();
  return {
    equations: rows,
    unknowns,
    solvable: solvableGraph,
    dependencies: isSmoothOnly ? solvableGraph : dependencies.build(),
  };
}
