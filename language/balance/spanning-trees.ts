// What overdetermined connectors mean for the count of one model (specification 9.4).
import { DisjointSets } from '../flat/disjoint-sets';
import type { Equation } from '../flat/flat-model';
import { isInstance, type Element, type Instance } from '../instance/instance-tree';
import type { Variable } from '../typed/variable';
import { unknownsOf, type OverdeterminedNode } from './components';
import type { HiddenEquations } from './equation-system';

/** A tree without a root is joined to one elsewhere, and that connection brings its node's excess of equations. */
export function unrootedTrees(
  instance: Instance,
  nodes: readonly OverdeterminedNode[],
  written: readonly Equation[],
): HiddenEquations[] {
  if (nodes.length === 0) return [];
  const positions = new Map<Variable | undefined, number>(
    nodes.map(({ variables }, position) => [variables[0], position]),
  );
  const positionOf = (element: Element): number | undefined =>
    positions.get(isInstance(element) ? element.components.flatMap(unknownsOf)[0] : element);
  const sets = new DisjointSets(nodes.length);
  const join = (a: Element, b: Element): void => {
    const [first, second] = [positionOf(a), positionOf(b)];
    if (first !== undefined && second !== undefined) sets.join(first, second);
  };
  for (const equation of written) {
    if (equation.kind !== 'equality' || equation.origin.kind !== 'connection') continue;
    const { left, right } = equation;
    if (left.kind === 'variable' && right.kind === 'variable') join(left.variable, right.variable);
  }
  for (const equation of instance.equations) if (equation.kind === 'branch') join(equation.from, equation.to);

  const trees = new Map<number, { count: number; variables: Variable[] }>();
  nodes.forEach(({ excess, variables }, position) => {
    const tree = sets.find(position);
    if (!trees.has(tree)) trees.set(tree, { count: excess, variables: [] });
    trees.get(tree)!.variables.push(...variables);
  });
  for (const equation of instance.equations) {
    const root = equation.kind === 'root' || equation.kind === 'potential-root' ? positionOf(equation.node) : undefined;
    if (root !== undefined) trees.get(sets.find(root))!.count = 0;
  }
  return [...trees.values()];
}
