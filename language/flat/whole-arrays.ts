// An algorithm can assign `x[i]` only if `x` is an array, so the text of a flat model keeps such arrays whole.
import { leavesOf } from '../evaluation/expand';
import type { Instance } from '../instance/instance-tree';
import { integer, localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import { forEachExpression } from '../typed/traverse';
import { arrayOf, sizesOf } from '../typed/types';
import type { Variable } from '../typed/variable';
import type { Equation } from './flat-model';

export interface WholeArray {
  /** As it is written. */
  readonly name: string;
  readonly sizes: readonly number[];
  readonly variables: readonly Variable[];
}

function firstLeaf(expr: Expr): Expr {
  while (expr.kind === 'array' && expr.elements.length > 0) expr = expr.elements[0];
  return expr;
}

export class WholeArrays {
  private readonly places = new Map<Variable, { array: WholeArray; position: number }>();

  constructor(equations: readonly Equation[], identifier: (name: string) => string) {
    const visitTarget = (target: Expr): void => {
      const base = target.kind === 'index' ? target.base : target;
      const leaf = firstLeaf(base);
      if (base.kind !== 'array' || leaf.kind !== 'variable' || this.places.has(leaf.variable)) return;
      const owner = leaf.variable.owner as Instance | undefined;
      const component = owner?.components.find(({ variables }) => variables.includes(leaf.variable));
      if (!component?.sizes.length) return;
      const { sizes, variables } = component;
      const array = { name: identifier([owner!.path, component.name].filter(Boolean).join('.')), sizes, variables };
      variables.forEach((variable, position) => this.places.set(variable, { array, position }));
    };
    for (const equation of equations)
      if (equation.kind === 'algorithm') forEachExpression(equation.statements, () => {}, visitTarget);
  }

  arrayOf(variable: Variable): WholeArray | undefined {
    return this.places.get(variable)?.array;
  }

  /** A reference to such an array or to one of its elements. */
  reference(expr: Expr): Expr | undefined {
    const leaf = firstLeaf(expr);
    const place = leaf.kind === 'variable' && this.places.get(leaf.variable);
    if (!place) return undefined;
    const { name, sizes, variables } = place.array;
    const base = localReference({ name, type: arrayOf(leaf.type, sizes) });
    if (expr === leaf) {
      const stride = (dimension: number): number => sizes.slice(dimension + 1).reduce((a, b) => a * b, 1);
      const subscripts = sizes.map((size, i) => integer((Math.floor(place.position / stride(i)) % size) + 1));
      return { kind: 'index', type: expr.type, base, subscripts };
    }
    const isWhole =
      String(sizesOf(expr.type)) === String(sizes) &&
      leavesOf(expr).every((element, i) => element.kind === 'variable' && element.variable === variables[i]);
    return isWhole ? base : undefined;
  }
}
