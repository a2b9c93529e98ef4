// Dynamic state selection: the constraints whose pivots may vanish, and the equations that let the run choose.
import { fail } from '../../../language/diagnostics';
import { dulmageMendelsohn } from '../../../language/graph/dulmage-mendelsohn';
import { graphOf } from '../../../language/graph/graph';
import { integer, real, reference, relation, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { INTEGER } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { State, StateSet } from '../sorted-system';
import { partialDerivative } from '../symbolic/differentiate';
import { choose, divide, multiply, subtract } from '../symbolic/simplify';
import { Elimination, jacobianRows, type Combine } from './elimination';
import { equality, type Equality } from './equation';
import type { IncidenceAnalysis } from './incidence';
import { startMerit, type RankOf } from './state-rank';
import { inInstance } from './wording';
import { forEachVariable, type Workspace } from './workspace';

export interface OpenChoice {
  /** Most wanted as a state first. */
  readonly candidates: readonly Variable[];
  /** Numbers, or variables that `definitions` give. */
  readonly jacobian: readonly (readonly Expr[])[];
  /** In the order of computation. */
  readonly definitions: readonly Equality[];
}

/**
 * There are more `dummies` than `equations`. Those that an equation gives explicitly are eliminated first,
 * so that the run has only a small matrix to pivot on.
 */
export function findOpenChoices(
  workspace: Workspace,
  analysis: IncidenceAnalysis,
  equations: readonly Equality[],
  dummies: readonly Variable[],
  explicit: readonly { row: number; dummy: Variable }[],
  rankOf: RankOf,
): OpenChoice[] {
  const columns = new Map(dummies.map((dummy, column) => [dummy, column]));
  const rows = jacobianRows(
    equations.map((equation) => analysis.of(equation)),
    (variable) => columns.get(variable),
  );
  const open = dulmageMendelsohn(
    graphOf(
      rows.map((row) => row.keys()),
      dummies.length,
    ),
  ).underdetermined;
  const [isOpenRow, isOpenColumn] = [new Set(open.rows), new Set(open.columns)];
  const values = new Map<Variable, Expr>();
  const named = (value: Expr): Expr => {
    if (value.kind === 'number') return value;
    const variable = workspace.createNumbered('pivot');
    workspace.setRemoved(variable);
    values.set(variable, value);
    return reference(variable);
  };
  rows.forEach((entries, row) => {
    for (const [column, entry] of entries) {
      if (!isOpenRow.has(row) || !isOpenColumn.has(column)) entries.delete(column);
      else entries.set(column, { ...entry, expr: named(slopeOf(workspace, equations[row], dummies[column])) });
    }
  });
  const combine: Combine = (entry, inColumn, pivot, inRow) =>
    named(subtract(entry?.expr ?? ZERO, multiply(divide(inColumn.expr!, pivot.expr!), inRow.expr!)));
  const elimination = new Elimination(rows, dummies.length, combine);
  for (const { row, dummy } of explicit) {
    if (rows[row].get(columns.get(dummy)!)?.isConstant) elimination.pivot(row, columns.get(dummy)!);
  }

  const remaining = graphOf(
    rows.map((entries, row) => (elimination.isPivotRow[row] ? [] : entries.keys())),
    dummies.length,
  );
  const choosable = new Set(dulmageMendelsohn(remaining).underdetermined.columns);
  const stateOf = (column: number): Variable => workspace.integralOf(dummies[column])!;
  const choices: OpenChoice[] = [];
  for (const first of choosable) {
    if (elimination.isPivotColumn[first] || !isOpenColumn.has(first)) continue;
    const [members, constraints] = [new Set([first]), new Set<number>()];
    for (const member of members) {
      for (const row of elimination.rowsOf[member]) {
        constraints.add(row);
        for (const column of rows[row].keys()) if (choosable.has(column)) members.add(column);
      }
    }
    for (const member of members) choosable.delete(member);
    const wantedOf = (column: number): number => 4 * rankOf(stateOf(column)) + startMerit(stateOf(column));
    const ordered = [...members].sort((a, b) => wantedOf(b) - wantedOf(a) || a - b);
    const jacobian = [...constraints].map((row) => ordered.map((column) => rows[row].get(column)?.expr ?? ZERO));
    choices.push({
      candidates: ordered.map(stateOf),
      jacobian,
      definitions: define(workspace, jacobian.flat(), values),
    });
  }
  return choices;
}

function slopeOf(workspace: Workspace, { left, right, origin }: Equality, variable: Variable): Expr {
  const slope = partialDerivative(subtract(left, right), variable);
  if (slope) return workspace.calls.simplify(slope);
  const message = `The states have to be chosen during the run, but this equation${inInstance(origin)} cannot be differentiated by '${variable.name}'. Choose them with stateSelect.`;
  return fail('not-differentiable', message, origin.range);
}

/** The equations of the variables among `values` that the entries need, and that have none yet. */
function define(workspace: Workspace, entries: readonly Expr[], values: Map<Variable, Expr>): Equality[] {
  const needed = new Set<Variable>();
  const note = (expr: Expr): void => forEachVariable(expr, (variable) => values.has(variable) && needed.add(variable));
  entries.forEach(note);
  for (const entry of needed) workspace.pinned.add(entry);
  for (const variable of needed) note(values.get(variable)!);
  return [...needed]
    .sort((a, b) => a.index - b.index)
    .map((target) => {
      const value = values.get(target)!;
      values.delete(target);
      workspace.setRemoved(target, false);
      return equality(reference(target), value, workspace.origin, { target });
    });
}

/** The generated states of one choice, and the equations that tie them to the candidates that are selected. */
export function createStateSet(
  workspace: Workspace,
  { candidates, jacobian }: OpenChoice,
  number: number,
): { set: StateSet; states: State[]; equations: Equality[] } {
  const equations: Equality[] = [];
  const selectors: Variable[] = [];
  const states = Array.from({ length: candidates.length - jacobian.length }, (_, position): State => {
    const variable = workspace.create(`$set${number}.x[${position + 1}]`);
    const derivative = workspace.derivativeOf(variable);
    const selector = workspace.create(`$set${number}.selector[${position + 1}]`, INTEGER, 'discrete');
    selector.attributes = { start: integer(position + 1) };
    selectors.push(selector);
    const selected = (options: readonly Variable[]): Expr =>
      options
        .map(reference)
        .reduceRight((rest, option, i) => choose(relation('==', reference(selector), real(i + 1)), option, rest));
    equations.push(
      equality(reference(variable), selected(candidates), workspace.origin),
      equality(
        reference(derivative),
        selected(candidates.map((candidate) => workspace.derivativeOf(candidate))),
        workspace.origin,
      ),
    );
    return { variable, derivative };
  });
  return {
    set: { candidates, states: states.map(({ variable }) => variable), selectors, jacobian },
    states,
    equations,
  };
}
