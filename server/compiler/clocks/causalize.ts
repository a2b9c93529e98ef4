// The equations of one partition as when-equations. Those must say which variable they give, and clocked ones need not.
import { fail } from '../../../language/diagnostics';
import { isNumeric } from '../../../language/evaluation/compatibility';
import type { Action, Equality, Equation, Origin } from '../../../language/flat/flat-model';
import { groupBy } from '../../../language/flat/group-by';
import { graphOf } from '../../../language/graph/graph';
import { maximumMatching, UNMATCHED } from '../../../language/graph/matching';
import { blockTriangular, membersOf } from '../../../language/graph/strong-components';
import { binary, conditional, reference, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { forEachChild } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { divide } from '../symbolic/simplify';
import { isolate, solveLinear } from '../symbolic/solve';
import { and, define, pre, type ClockedEquation } from './clocked-equation';

/** Visits the variables whose present value an expression reads. */
export function forEachCurrentVariable(expr: Expr, visit: (variable: Variable) => void): void {
  if (expr.kind === 'variable') visit(expr.variable);
  else if (expr.kind !== 'builtin' || expr.name !== 'pre')
    forEachChild(expr, (child) => forEachCurrentVariable(child, visit));
}

function solveFor({ left, right }: Equality, variable: Variable): Expr | undefined {
  const isolated = isolate(left, right, variable);
  if (isolated || !isNumeric(left.type)) return isolated;
  const split = solveLinear(left, right, variable);
  return split && divide(split.rest, split.coefficient);
}

function canGive(equality: Equality, variable: Variable): boolean {
  const { left, right } = equality;
  if (variable.type.kind === 'Real') return left.type.kind === 'Real' || right.type.kind === 'Real';
  return (
    left.type.kind === variable.type.kind && right.type.kind === variable.type.kind && !!solveFor(equality, variable)
  );
}

type Row = ClockedEquation & { readonly equation: Equality };

/** The equations with the variables that they give, in groups that have to be solved together. */
function matchRows(
  rows: readonly Row[],
  unknowns: readonly Variable[],
  origin: Origin,
): (Row & { variable: Variable })[][] {
  const columnOf = new Map(unknowns.map((variable, column) => [variable, column]));
  const columnsIn = (...parts: (Expr | undefined)[]): number[] => {
    const columns = new Set<number>();
    for (const part of parts)
      if (part)
        forEachCurrentVariable(part, (variable) => columnOf.has(variable) && columns.add(columnOf.get(variable)!));
    return [...columns];
  };
  const solvable = rows.map(({ equation }) =>
    columnsIn(equation.left, equation.right).filter((column) => canGive(equation, unknowns[column])),
  );
  const matching = maximumMatching(graphOf(solvable, unknowns.length));
  const undetermined = unknowns[matching.rowOfColumn.indexOf(UNMATCHED)];
  const surplus = rows[matching.columnOfRow.indexOf(UNMATCHED)]?.equation.origin;
  if (undetermined)
    fail('singular', `No equation on its clock gives '${undetermined.name}'.`, undetermined.range ?? origin.range);
  if (surplus)
    fail('singular', 'The other equations on its clock already give every variable of this one.', surplus.range);
  const incidence = rows.map(({ equation, guard }) => columnsIn(equation.left, equation.right, guard));
  const blocks = blockTriangular(graphOf(incidence, unknowns.length), matching);
  return Array.from({ length: blocks.count }, (_, block) =>
    Array.from(membersOf(blocks, block), (row) => ({ ...rows[row], variable: unknowns[matching.columnOfRow[row]] })),
  );
}

/** A partition is evaluated once at a tick, so nothing could settle a loop through a discrete choice. */
function refuseDiscreteLoop(members: readonly (Row & { variable: Variable })[]): void {
  const discrete = members.find(({ variable }) => variable.type.kind !== 'Real');
  if (!discrete) return;
  const machine = members.find(({ clock, variable }) => clock === variable);
  const names = members.flatMap(({ variable: { name } }) => (name.startsWith('$') ? [] : `'${name}'`));
  const subject = names.slice(0, 4).join(', ') || 'activeState()';
  if (machine) {
    const message = `An immediate transition of this state machine tests ${subject}, which depends on the state that the transition chooses. Use previous(), or immediate = false.`;
    fail('state-machine', message, machine.equation.origin.range);
  }
  const message = `At one tick, ${subject} would depend on each other, and not all are Real. Use previous() on one of them.`;
  fail('clock', message, discrete.equation.origin.range);
}

export interface TickedEquations {
  readonly equations: readonly ClockedEquation[];
  readonly variables: readonly Variable[];
  readonly tick: Expr;
  readonly origin: Origin;
  /** Continuous-time equations may hold loops with switches, such as diodes. */
  readonly isDiscretized: boolean;
}

/** Gives the variables at each tick, and keeps them between ticks. */
export function causalize({ equations, variables, tick, origin, isDiscretized }: TickedEquations): Equation[] {
  const result: Equation[] = [];
  const guarded: { equation: Equality | Action; guard?: Expr }[] = [];
  const rows: Row[] = [];
  const unknowns = new Set(variables);
  for (const { equation, clock, guard } of equations) {
    if (equation.kind === 'equality') rows.push({ equation, clock, guard });
    else if (equation.kind === 'action') guarded.push({ equation, guard });
    else if (equation.kind === 'algorithm') {
      for (const output of equation.outputs) unknowns.delete(output);
      const branches = [{ condition: and(tick, guard), body: equation.statements }];
      result.push({ ...equation, statements: [{ kind: 'when', branches }] });
    }
  }
  for (const members of matchRows(rows, [...unknowns], origin)) {
    if (members.length > 1 && !isDiscretized) refuseDiscreteLoop(members);
    for (const { equation, guard, variable } of members) {
      const value = members.length === 1 || variable.type.kind !== 'Real' ? solveFor(equation, variable) : undefined;
      if (value) guarded.push({ equation: define(variable, value, equation.origin), guard });
      else {
        const residual = binary('-', equation.left, equation.right);
        const right = conditional(and(tick, guard), residual, binary('-', reference(variable), pre(variable)));
        result.push({ ...equation, left: ZERO, right });
      }
    }
  }
  for (const [guard, members] of groupBy(guarded, ({ guard }) => guard)) {
    const body = members.map(({ equation }) => equation);
    result.push({ kind: 'when', branches: [{ condition: and(tick, guard), body }], origin });
  }
  return result;
}
