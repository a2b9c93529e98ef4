// Which unknowns each scalar equation could be solved for. `x` and `der(x)` are one unknown.
import type { Algorithm, Equality, Equation, FlatModel } from '../flat/flat-model';
import { isUnknown } from '../flat/instances';
import { GraphBuilder, type Graph } from '../graph/graph';
import type { Instance } from '../instance/instance-tree';
import type { Expr } from '../typed/expression';
import { forEachChild, forEachExpression } from '../typed/traverse';
import type { Variable } from '../typed/variable';

/** Equations that we cannot see, inside a component or around the model. Each may hold any of the variables. */
export interface HiddenEquations {
  readonly count: number;
  readonly variables: readonly Variable[];
}

export interface EquationSystem {
  readonly root: Instance;
  /** One for each column of the graph. */
  readonly variables: readonly Variable[];
  /** One for each row. An algorithm has a row for each output; a hidden equation is undefined. */
  readonly rows: readonly (Equality | Algorithm | undefined)[];
  readonly graph: Graph;
}

/** Hidden equations and algorithms are dense blocks. Past this size the analysis would take too long. */
const MAX_DENSE_ENTRIES = 4e6;

/** Flattening hands on the root of the instance tree, under a narrower type. */
export const rootOf = (model: FlatModel): Instance => model.root as Instance;

/** Leaves out what an equation can only read: earlier values, and the operands of relations and conditions. */
export function forEachSolvable(expr: Expr, visit: (variable: Variable) => void): void {
  const walk = (node: Expr): void => {
    if (node.kind === 'variable') visit(node.variable);
    else if (node.kind === 'if') {
      walk(node.then);
      walk(node.otherwise);
    } else if (
      node.kind !== 'relation' &&
      !(node.kind === 'builtin' && (node.name === 'pre' || node.name === 'previous'))
    ) {
      forEachChild(node, walk);
    }
  };
  walk(expr);
}

/** Calls `visit` for the variables of each scalar equation, and `end` after them. */
export function forEachRow(
  equations: readonly Equation[],
  visit: (variable: Variable) => void,
  end: (equation: Equality | Algorithm) => void,
): void {
  for (const equation of equations) {
    if (equation.kind === 'equality') {
      forEachSolvable(equation.left, visit);
      forEachSolvable(equation.right, visit);
      end(equation);
    } else if (equation.kind === 'algorithm') {
      const read = new Set<Variable>();
      forEachExpression(equation.statements, (expr) => forEachSolvable(expr, (variable) => read.add(variable)));
      for (const output of equation.outputs) read.delete(output);
      if (read.size * equation.outputs.length > MAX_DENSE_ENTRIES) read.clear();
      for (const output of equation.outputs) {
        visit(output);
        read.forEach((variable) => visit(variable));
        end(equation);
      }
    } else if (equation.kind === 'when') {
      const [{ condition, body }] = equation.branches;
      if (condition.type.kind === 'Clock') forEachRow(body, visit, end);
      else {
        for (const inner of body) {
          if (inner.kind !== 'equality') continue;
          forEachSolvable(inner.left, visit);
          end(inner);
        }
      }
    }
  }
}

/** Any variable outside `variables` is known. Undefined where there is too much hidden. */
export function buildSystem(
  model: FlatModel,
  variables: readonly Variable[],
  equations: readonly Equation[],
  hidden: readonly HiddenEquations[],
): EquationSystem | undefined {
  if (hidden.reduce((sum, block) => sum + block.count * block.variables.length, 0) > MAX_DENSE_ENTRIES)
    return undefined;
  const columnOf = new Int32Array(model.variables.length).fill(-1);
  variables.forEach((variable, column) => (columnOf[variable.index] = column));
  const builder = new GraphBuilder(variables.length);
  const rows: (Equality | Algorithm | undefined)[] = [];
  const visit = (variable: Variable): void => {
    if (columnOf[variable.index] >= 0) builder.add(columnOf[variable.index]);
  };
  const end = (equation?: Equality | Algorithm): void => {
    builder.endRow();
    rows.push(equation);
  };
  for (const block of hidden) {
    for (let row = 0; row < block.count; row++) {
      block.variables.forEach(visit);
      end();
    }
  }
  forEachRow(equations, visit, end);
  return { root: rootOf(model), variables, rows, graph: builder.build() };
}

/** The model as it is run: its inputs are known, and no flow leaves its connectors. */
export function runnableSystem(model: FlatModel): EquationSystem {
  const inputs = new Set(model.inputs);
  const unknowns = model.variables.filter((variable) => isUnknown(variable) && !inputs.has(variable));
  return buildSystem(model, unknowns, model.equations, [])!;
}
