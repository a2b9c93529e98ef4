// A function may compute the coefficient of a derivative, and give zero whatever happens, as a transistor model does
// for a capacitance that its parameters leave out. The derivative must then go, or it would be solved for.
import { NO_VARIABLES } from '../../../language/evaluation/evaluate';
import { reference, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { contains, forEachChild } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { constantOutputs, type Known } from '../symbolic/constant-outputs';
import { equality, forEachSide, type EquationSystem } from './equation';
import { isParameter, type Workspace } from './workspace';

export interface WithoutVanishing {
  readonly system: EquationSystem;
  /** The calls that gave a zero. It holds only for the present values of the parameters in them. */
  readonly causes: readonly Expr[];
}

export function withoutVanishingCoefficients(workspace: Workspace, system: EquationSystem): WithoutVanishing {
  if (!system.equations.some((equation) => equation.kind === 'equality' && isPartOfCall(equation.right)))
    return { system, causes: [] };
  const coefficients = coefficientsOfDerivatives(system);
  const analysed = new Map<readonly Expr[], readonly Known[]>();
  const context = { ...NO_VARIABLES, checkpoint: workspace.options.checkpoint };
  const parameterValue = (variable: Variable): number | undefined =>
    isParameter(variable) ? workspace.defaultOf(reference(variable)) : undefined;
  const knownOf = (expr: Expr): Known => {
    if (expr.kind === 'call') {
      if (!analysed.has(expr.args)) analysed.set(expr.args, constantOutputs(expr, parameterValue, context));
      return analysed.get(expr.args)![expr.output];
    }
    if (expr.kind !== 'field' && expr.kind !== 'index') return undefined;
    const positionOf = (subscript?: Expr): number => (subscript?.kind === 'number' ? subscript.value - 1 : -1);
    const path = expr.kind === 'field' ? [expr.field] : expr.subscripts.map(positionOf);
    return path.reduce(
      (whole, position) => (typeof whole === 'object' ? whole[position] : undefined),
      knownOf(expr.base),
    );
  };
  const causes: Expr[] = [];
  const equations = system.equations.map((equation) => {
    if (equation.kind !== 'equality' || equation.left.kind !== 'variable') return equation;
    if (!coefficients.has(equation.left.variable) || knownOf(equation.right) !== 0) return equation;
    causes.push(equation.right);
    return equality(equation.left, ZERO, equation.origin, equation);
  });
  return { system: { ...system, equations }, causes };
}

const isPartOfCall = (expr: Expr): boolean =>
  expr.kind === 'field' || expr.kind === 'index' ? isPartOfCall(expr.base) : expr.kind === 'call';

function coefficientsOfDerivatives(system: EquationSystem): Set<Variable> {
  const found = new Set<Variable>();
  const isDerivative = (node: Expr): boolean => node.kind === 'builtin' && node.name === 'der';
  const visit = (node: Expr): void => {
    if (node.kind === 'binary' && node.operator === '*') {
      if (node.left.kind === 'variable' && contains(node.right, isDerivative)) found.add(node.left.variable);
      if (node.right.kind === 'variable' && contains(node.left, isDerivative)) found.add(node.right.variable);
    }
    if (node.kind !== 'call') forEachChild(node, visit);
  };
  for (const equation of system.equations) forEachSide(equation, visit);
  return found;
}
