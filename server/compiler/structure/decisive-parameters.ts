// A parameter that takes a variable out of an equation, as a zero inductance does, cannot be changed between runs.
import type { Expr } from '../../../language/typed/expression';
import { contains, forEachChild } from '../../../language/typed/traverse';
import type { Variable } from '../../../language/typed/variable';
import { forEachSide, type EquationSystem } from './equation';
import { forEachVariable, isParameter, type Workspace } from './workspace';

/**
 * With every parameter tunable, all that could matter are given up, since setting one then only costs a translation.
 * Parameters that were asked for by name are given up only where they remove a derivative.
 */
export function decisiveParameters(
  workspace: Workspace,
  system: EquationSystem,
  tunable: readonly Variable[],
  reliedOn: readonly Expr[],
): Variable[] {
  if (tunable.length === 0) return [];
  const isThorough = workspace.options.tunable === 'all';
  const found = new Set<Variable>();
  const note = (expr: Expr): void => forEachVariable(expr, (variable) => found.add(variable));
  const isUnknown = (node: Expr): boolean =>
    node.kind === 'variable' && (!isParameter(node.variable) || workspace.solvedParameters.has(node.variable));
  const isDerivative = (node: Expr): boolean => node.kind === 'variable' && !!workspace.integralOf(node.variable);
  const matters = (expr: Expr): boolean => contains(expr, isThorough ? isUnknown : isDerivative);
  const visit = (node: Expr): void => {
    if (node.kind === 'binary' && node.operator === '*') {
      if (workspace.defaultOf(node.left) === 0 && matters(node.right)) note(node.left);
      if (workspace.defaultOf(node.right) === 0 && matters(node.left)) note(node.right);
    } else if (node.kind === 'if' && workspace.defaultOf(node.condition) !== undefined) {
      if (unknownsOf(node.then) !== unknownsOf(node.otherwise) && matters(node)) note(node.condition);
    } else if (node.kind === 'builtin' && node.name === 'delay' && workspace.defaultOf(node.args[1]) === 0) {
      note(node.args[1]);
    }
    forEachChild(node, visit);
  };
  const unknownsOf = (expr: Expr): string => {
    const indices = new Set<number>();
    forEachVariable(expr, (variable) => isParameter(variable) || indices.add(variable.index));
    return [...indices].sort().join();
  };
  reliedOn.forEach(note);
  for (const equation of [...system.equations, ...system.initialEquations]) forEachSide(equation, visit);

  for (const { target, value } of workspace.bindings.toReversed()) if (found.has(target)) note(value);
  return tunable.filter((parameter) => found.has(parameter));
}
