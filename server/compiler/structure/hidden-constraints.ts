// Linear equations of a loop can add up to one without any of the loop's unknowns, as the currents into a floating
// star point do. No graph shows such a constraint, so the sum takes the place of one of the equations.
import { membersOf } from '../../../language/graph/strong-components';
import { ZERO } from '../../../language/typed/build';
import type { Variable } from '../../../language/typed/variable';
import { LinearForm } from '../symbolic/linear-form';
import { CANCELLATION, Elimination, type Row } from './elimination';
import { equality, orderOf, type Equality, type Equation } from './equation';
import type { HighestOrderSystem } from './pantelides';
import { forEachVariable, type Workspace } from './workspace';

/** In updated entries for each entry of the loop: a large mesh would fill in, and is left to the run. */
const WORK_PER_ENTRY = 30;
const MIN_WORK = 100_000;

/** Replacements for equations of the model, if there are any. */
export function findHiddenConstraints(
  workspace: Workspace,
  { graph, matching, blocks }: HighestOrderSystem,
): Map<Equation, Equality> {
  const replacements = new Map<Equation, Equality>();
  for (let block = 0; block < blocks.count; block++) {
    if (blocks.offsets[block + 1] - blocks.offsets[block] < 2) continue;
    const members = Array.from(membersOf(blocks, block));
    const unknowns = members.map((row) => graph.unknowns[matching.columnOfRow[row]]);
    const columns = new Map(unknowns.map((unknown, column) => [unknown, column]));
    const equations: Equality[] = [];
    const rows: Row[] = [];
    for (const member of members) {
      const equation = graph.equations[member];
      const row = equation.kind === 'equality' && numericRow(equation, columns);
      if (!row) continue;
      equations.push(equation);
      rows.push(row);
    }
    if (rows.length < 2) continue;
    const elimination = new Elimination(rows, unknowns.length);
    elimination.budget = MIN_WORK + WORK_PER_ENTRY * rows.reduce((count, row) => count + row.size, 0);
    elimination.eliminate([...unknowns.keys()]);
    for (const dependent of elimination.dependentRows()) {
      const terms = [...elimination.combinationOf(dependent)].map(([row, weight]) => ({
        equation: equations[row],
        weight,
      }));
      addConstraint(workspace, terms, columns, replacements);
    }
  }
  return replacements;
}

/** Undefined unless every unknown has a number for its coefficient. */
function numericRow({ left, right }: Equality, columns: ReadonlyMap<Variable, number>): Row | undefined {
  const form = LinearForm.ofDifference(left, right);
  let isLinear = true;
  for (const { term } of form.others) forEachVariable(term, (variable) => (isLinear &&= !columns.has(variable)));
  if (!isLinear) return undefined;
  const row: Row = new Map();
  for (const [variable, value] of form.coefficients) {
    const column = columns.get(variable);
    if (column !== undefined) row.set(column, { value, isConstant: true });
  }
  return row;
}

/** The sum is formed as few derivatives up as it can be, where one of its terms is an equation of the model. */
function addConstraint(
  workspace: Workspace,
  terms: readonly { equation: Equality; weight: number }[],
  unknowns: ReadonlyMap<Variable, number>,
  replacements: Map<Equation, Equality>,
): void {
  const steps = terms.reduce((lowest, { equation }) => Math.min(lowest, orderOf(equation)), Infinity);
  const lowered = (equation: Equality, count: number): Equality =>
    count > 0 ? lowered(equation.integral!, count - 1) : equation;
  if (terms.some(({ equation }) => replacements.has(lowered(equation, orderOf(equation))))) return;

  const sum = new LinearForm(CANCELLATION);
  for (const { equation, weight } of terms) {
    const { left, right } = lowered(equation, steps);
    sum.add(left, weight).add(right, -weight);
  }
  const raised = (variable: Variable, count: number): Variable =>
    count > 0 ? raised(workspace.derivativeOf(variable), count - 1) : variable;
  for (const variable of sum.coefficients.keys())
    if (workspace.isContinuous(variable) && unknowns.has(raised(variable, steps))) return;
  const replaced = lowered(terms.find(({ equation }) => orderOf(equation) === steps)!.equation, steps);
  replacements.set(replaced, equality(sum.toExpr(), ZERO, replaced.origin));
}
