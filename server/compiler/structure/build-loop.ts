// Turns equations that have to be solved together into iteration variables, steps and residuals.
import { graphOf } from '../../../language/graph/graph';
import { strongComponents } from '../../../language/graph/strong-components';
import { tear, type TearingRow } from '../../../language/graph/tearing';
import { DEPTH_OF_TYPES } from '../../../language/instance/attributes';
import { reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { forEachChild } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import type { Assignment, Loop, Procedure, Residual } from '../sorted-system';
import { createRewrite, rewriteStatements } from '../symbolic/rewrite';
import { subtract } from '../symbolic/simplify';
import type { Algorithm, Equality, Equation } from './equation';
import { canGive, Use, type IncidenceAnalysis } from './incidence';
import type { Workspace } from './workspace';

type Solve = (equation: Equality, variable: Variable) => Assignment;

/** In a nonlinear loop, a variable with a start value is worth this many without one: it gives Newton a good guess. */
const MERIT_OF_START = 3;
/** The start value of a type, such as a density of 1, knows nothing of the model. */
const MERIT_OF_TYPE_START = 1.2;
const MERIT_OF_DECLARED = 1.001;

/** `unknowns[i]` is matched to `equations[i]`; an algorithm stands once for each output. */
export function buildLoop(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  equations: readonly Equation[],
  unknowns: readonly Variable[],
  solve: Solve,
): Loop {
  const reals = unknowns.filter((unknown) => unknown.type.kind === 'Real');
  const columns = new Map(reals.map((unknown, column) => [unknown, column]));
  const isDiscrete = (row: number): boolean => equations[row].kind === 'equality' && !columns.has(unknowns[row]);
  const continuous = [...new Set(equations.filter((_, row) => !isDiscrete(row)))];
  const isAffine = continuous.every(
    (equation) =>
      equation.kind === 'equality' &&
      [equation.left, equation.right].every((side) => degreeIn(side, (variable) => Number(columns.has(variable))) <= 1),
  );
  const notSolvable = new Set(
    continuous.flatMap((equation) =>
      equation.kind === 'procedure' ? equation.outputs : guessedSides(workspace, equation),
    ),
  );
  const rows = continuous.map((equation) => tearingRow(analysis, equation, columns, notSolvable));
  const merits = reals.map(({ attributes: { start, startDepth = 0 }, range }) => {
    if (isAffine || !start) return range ? MERIT_OF_DECLARED : 1;
    return startDepth < DEPTH_OF_TYPES ? MERIT_OF_START : MERIT_OF_TYPE_START;
  });
  const tearing = tear(isAffine ? rows : rows.map(withModestCoefficients), merits);

  const steps: (Assignment | Procedure)[] = [];
  const residuals: Residual[] = [];
  const isStep = new Uint8Array(continuous.length);
  for (const { row, columns: given } of tearing.steps) {
    const equation = continuous[row];
    isStep[row] = 1;
    if (equation.kind === 'equality') steps.push(solve(equation, reals[given[0]]));
    else steps.push(withResiduals(workspace, equation, new Set(given.map((column) => reals[column])), residuals));
  }
  continuous.forEach((equation, row) => {
    if (isStep[row] || equation.kind !== 'equality') return;
    residuals.push({ value: subtract(equation.left, equation.right), origin: equation.origin });
  });
  const isLinear =
    isAffine ||
    hasAffineResiduals(
      steps,
      residuals,
      tearing.torn.map((column) => reals[column]),
    );
  const discreteRows = [...equations.keys()].filter(isDiscrete);
  const positions = new Map(discreteRows.map((row, position) => [unknowns[row], position]));
  const needs = discreteRows.map((row) =>
    analysis.of(equations[row]).variables.flatMap((used) => positions.get(used) ?? []),
  );
  for (const position of strongComponents(graphOf(needs, needs.length)).members) {
    steps.push(solve(equations[discreteRows[position]] as Equality, unknowns[discreteRows[position]]));
  }
  return { kind: 'loop', unknowns: tearing.torn.map((column) => reals[column]), steps, residuals, isLinear };
}

/**
 * In `m_flow = homotopy(…)`, a start value that the model gives is the only hint that something flows. Computed from
 * equal start pressures the flow would be zero, where steady energy balances are singular. So it is iterated on.
 */
function guessedSides(workspace: Workspace, { left, right }: Equality): Variable[] {
  if (left.kind === 'unary') left = left.operand;
  if (left.kind !== 'variable' || right.kind !== 'builtin' || right.name !== 'homotopy') return [];
  const { start, startDepth = 0 } = left.variable.attributes;
  return start && startDepth < DEPTH_OF_TYPES && workspace.defaultOf(start) ? [left.variable] : [];
}

/** An extreme coefficient mostly changes the unit. It must not push a variable without a guess on Newton's method. */
function withModestCoefficients(row: TearingRow): TearingRow {
  return { ...row, coefficients: row.coefficients.map((value) => Math.min(Math.max(Math.abs(value), 0.01), 100)) };
}

function tearingRow(
  analysis: IncidenceAnalysis,
  equation: Equation,
  columnOf: ReadonlyMap<Variable, number>,
  notSolvable: ReadonlySet<Variable>,
): TearingRow {
  const incidence = analysis.of(equation);
  const own = equation.kind === 'procedure' ? new Set(equation.outputs) : undefined;
  const columns: number[] = [];
  const coefficients: number[] = [];
  incidence.variables.forEach((variable, i) => {
    const column = columnOf.get(variable);
    if (column === undefined || incidence.uses[i] === Use.held || own?.has(variable)) return;
    const isSolvable = equation.kind === 'equality' && canGive(equation, incidence, i) && !notSolvable.has(variable);
    columns.push(column);
    coefficients.push(isSolvable ? incidence.coefficients[i] : NaN);
  });
  return { columns, coefficients, outputs: own && [...own].flatMap((output) => columnOf.get(output) ?? []) };
}

/** A Real output that is known already is computed into a variable of its own, and the two have to agree. */
function withResiduals(
  workspace: Workspace,
  equation: Algorithm,
  given: ReadonlySet<Variable>,
  residuals: Residual[],
): Procedure {
  const { origin } = equation;
  const standIns = new Map<Variable, Variable>();
  for (const output of equation.outputs) {
    if (output.type.kind !== 'Real' || given.has(output)) continue;
    standIns.set(output, workspace.createNumbered('output'));
    residuals.push({ value: subtract(reference(output), reference(standIns.get(output)!)), origin });
  }
  if (standIns.size === 0) return equation;
  const rename = createRewrite({
    replace: (node) => {
      if (node.kind === 'variable') return reference(standIns.get(node.variable) ?? node.variable);
      return node.kind === 'builtin' && node.name === 'pre' ? node : undefined;
    },
  });
  const outputs = equation.outputs.map((output) => standIns.get(output) ?? output);
  return { kind: 'procedure', outputs, statements: rewriteStatements(equation.statements, rename), origin };
}

const NONLINEAR = 2;

/** A nonlinear step does no harm where only relations read it. */
function hasAffineResiduals(
  steps: readonly (Assignment | Procedure)[],
  residuals: readonly Residual[],
  torn: readonly Variable[],
): boolean {
  const degrees = new Map(torn.map((unknown) => [unknown, 1]));
  const degreeOf = (variable: Variable): number => degrees.get(variable) ?? 0;
  for (const step of steps) {
    if (step.kind === 'assignment') degrees.set(step.target, Math.min(NONLINEAR, degreeIn(step.value, degreeOf)));
    else for (const output of step.outputs) if (output.type.kind === 'Real') degrees.set(output, NONLINEAR);
  }
  return residuals.every(({ value }) => degreeIn(value, degreeOf) <= 1);
}

/** 0 where `expr` is free of the unknowns while event relations are held, 1 where it is affine in them, else more. */
function degreeIn(expr: Expr, degreeOf: (variable: Variable) => number): number {
  switch (expr.kind) {
    case 'number':
      return 0;
    case 'variable':
      return degreeOf(expr.variable);
    case 'unary':
      return degreeIn(expr.operand, degreeOf);
    case 'binary': {
      const left = degreeIn(expr.left, degreeOf);
      const right = degreeIn(expr.right, degreeOf);
      if (expr.operator === '+' || expr.operator === '-') return Math.max(left, right);
      if (expr.operator === '*') return left + right;
      return expr.operator === '/' ? left + NONLINEAR * right : NONLINEAR * (left + right);
    }
    case 'if':
      return Math.max(
        NONLINEAR * degreeIn(expr.condition, degreeOf),
        degreeIn(expr.then, degreeOf),
        degreeIn(expr.otherwise, degreeOf),
      );
    case 'relation':
      if (expr.triggersEvents && expr.operator !== '==' && expr.operator !== '<>') return 0;
      break;
    case 'builtin':
      if (expr.name === 'pre') return 0;
      if (expr.name === 'delay') return NONLINEAR * degreeIn(expr.args[1], degreeOf);
  }
  let degree = 0;
  forEachChild(expr, (child) => (degree ||= NONLINEAR * degreeIn(child, degreeOf)));
  return degree;
}
