// The equations of one partition as when-equations. Those must say which variable they give, and clocked ones need not.
import { fail } from '../../../language/diagnostics';
import { isNumeric } from '../../../language/evaluation/compatibility';
import type { Action, Equality, Equation, Origin } from '../../../language/flat/flat-model';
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

/** Gives the variables at each tick, and keeps them between ticks. */
export function causalize(
  equations: readonly ClockedEquation[],
  variables: readonly Variable[],
  tick: Expr,
  origin: Origin,
): Equation[] {
  const result: Equation[] = [];
  const bodies = new Map<Expr | undefined, (Equality | Action)[]>();
  const atTick = (guard: Expr | undefined, equation: Equality | Action): void => {
    if (!bodies.has(guard)) bodies.set(guard, []);
    bodies.get(guard)!.push(equation);
  };
  const rows: { equality: Equality; guard?: Expr }[] = [];
  const open = new Set(variables);
  for (const { equation, guard } of equations) {
    if (equation.kind === 'equality') rows.push({ equality: equation, guard });
    else if (equation.kind === 'action') atTick(guard, equation);
    else if (equation.kind === 'algorithm') {
      for (const output of equation.outputs) open.delete(output);
      const branches = [{ condition: and(tick, guard), body: equation.statements }];
      result.push({ ...equation, statements: [{ kind: 'when', branches }] });
    }
  }

  const unknowns = [...open];
  const columnOf = new Map(unknowns.map((variable, column) => [variable, column]));
  const incidence = rows.map(({ equality: { left, right } }) => {
    const columns = new Set<number>();
    for (const side of [left, right])
      forEachCurrentVariable(side, (variable) => open.has(variable) && columns.add(columnOf.get(variable)!));
    return [...columns];
  });
  const solvable = incidence.map((columns, row) =>
    columns.filter((column) => canGive(rows[row].equality, unknowns[column])),
  );
  const matching = maximumMatching(graphOf(solvable, unknowns.length));
  const undetermined = unknowns[matching.rowOfColumn.indexOf(UNMATCHED)];
  const surplus = rows[matching.columnOfRow.indexOf(UNMATCHED)];
  if (undetermined)
    fail('singular', `No equation on its clock gives '${undetermined.name}'.`, undetermined.range ?? origin.range);
  if (surplus)
    fail(
      'singular',
      'The other equations on its clock already give every variable of this equation.',
      surplus.equality.origin.range,
    );

  const blocks = blockTriangular(graphOf(incidence, unknowns.length), matching);
  for (let block = 0; block < blocks.count; block++) {
    const members = membersOf(blocks, block);
    for (const row of members) {
      const { equality, guard } = rows[row];
      const variable = unknowns[matching.columnOfRow[row]];
      const value = members.length === 1 || variable.type.kind !== 'Real' ? solveFor(equality, variable) : undefined;
      if (value) atTick(guard, define(variable, value, equality.origin));
      else {
        const residual = binary('-', equality.left, equality.right);
        const right = conditional(and(tick, guard), residual, binary('-', reference(variable), pre(variable)));
        result.push({ ...equality, left: ZERO, right });
      }
    }
  }
  for (const [guard, body] of bodies)
    result.push({ kind: 'when', branches: [{ condition: and(tick, guard), body }], origin });
  return result;
}
