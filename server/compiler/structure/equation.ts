// The equations that the structural passes work on.
import type { Origin } from '../../../language/flat/flat-model';
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { forEachExpression } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { rewriteStatements, type Rewrite } from '../symbolic/rewrite';
import type { Incidence } from './incidence';

export interface Equality {
  readonly kind: 'equality';
  readonly left: Expr;
  readonly right: Expr;
  readonly origin: Origin;
  /** The only variable that it may be solved for, as in a when-equation. */
  readonly target?: Variable;
  /** Set on the equation that `fixed = true` stands for: the variable as it was declared. */
  readonly startOf?: Variable;
  /** The equation that this one is the derivative of. */
  readonly integral?: Equality;
  derivative?: Equality;
  incidence?: Incidence;
}

/** One equation for each output. Without outputs it is an action. */
export interface Algorithm {
  readonly kind: 'procedure';
  readonly outputs: readonly Variable[];
  readonly statements: readonly Statement[];
  readonly origin: Origin;
  incidence?: Incidence;
}

export type Equation = Equality | Algorithm;

export interface EquationSystem {
  readonly equations: readonly Equation[];
  readonly initialEquations: readonly Equation[];
  readonly actions: readonly Algorithm[];
  readonly initialActions: readonly Algorithm[];
}

type Details = Pick<Equality, 'target' | 'startOf' | 'integral'>;

/** All equalities are made here, so that they have one shape in memory. */
export function equality(left: Expr, right: Expr, origin: Origin, details?: Details): Equality {
  return {
    kind: 'equality',
    left,
    right,
    origin,
    target: details?.target,
    startOf: details?.startOf,
    integral: details?.integral,
    derivative: undefined,
    incidence: undefined,
  };
}

export function algorithm(outputs: readonly Variable[], statements: readonly Statement[], origin: Origin): Algorithm {
  return { kind: 'procedure', outputs, statements, origin, incidence: undefined };
}

export function rewriteEquality(equation: Equality, rewrite: Rewrite): Equality {
  const left = rewrite(equation.left);
  const right = rewrite(equation.right);
  return left === equation.left && right === equation.right
    ? equation
    : equality(left, right, equation.origin, equation);
}

export function rewriteAlgorithm({ outputs, statements, origin }: Algorithm, rewrite: Rewrite): Algorithm {
  return algorithm(outputs, rewriteStatements(statements, rewrite), origin);
}

export function rewriteEquation(equation: Equation, rewrite: Rewrite): Equation {
  return equation.kind === 'equality' ? rewriteEquality(equation, rewrite) : rewriteAlgorithm(equation, rewrite);
}

export function rewriteActions(actions: readonly Algorithm[], rewrite: Rewrite): Algorithm[] {
  return actions.map((action) => rewriteAlgorithm(action, rewrite)).filter(({ statements }) => statements.length > 0);
}

export function rewriteSystem(system: EquationSystem, rewrite: Rewrite): EquationSystem {
  return {
    equations: system.equations.map((equation) => rewriteEquation(equation, rewrite)),
    initialEquations: system.initialEquations.map((equation) => rewriteEquation(equation, rewrite)),
    actions: rewriteActions(system.actions, rewrite),
    initialActions: rewriteActions(system.initialActions, rewrite),
  };
}

export function forEachSide(equation: Equation, visit: (expr: Expr) => void): void {
  if (equation.kind === 'procedure') return forEachExpression(equation.statements, visit);
  visit(equation.left);
  visit(equation.right);
}

/** How many times the equation has been differentiated. */
export function orderOf(equation: Equation): number {
  let order = 0;
  if (equation.kind === 'equality') for (let lower = equation.integral; lower; lower = lower.integral) order++;
  return order;
}

/** The origin of an equation's derivative. */
export const differentiated = (origin: Origin): Origin & { isDifferentiated: true } => ({
  ...origin,
  isDifferentiated: true,
});

export const isDifferentiated = (origin: Origin): boolean => 'isDifferentiated' in origin;
