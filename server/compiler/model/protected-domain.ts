import type { Expr, Relation } from '../../../language/typed/expression';
import { contains } from '../../../language/typed/traverse';

const WITH_LIMITED_DOMAIN = new Set(['sqrt', 'log', 'log10']);

/** Whether the relation seems to keep a root or logarithm in `branch` defined, as in `if h > 0 then sqrt(2 * g * h)`. */
export function protectsDomain({ left, right }: Relation, branch: Expr): boolean {
  const isIn = (argument: Expr, side: Expr): boolean => {
    if (side.kind === 'number' && side.value === 0) return true;
    const isSide = (node: Expr): boolean =>
      side.kind === 'number' ? node.kind === 'number' && node.value === side.value : isSameLeaf(node, side);
    return side.kind === 'binary'
      ? isIn(argument, side.left) && isIn(argument, side.right)
      : contains(argument, isSide);
  };
  return contains(branch, (node) => {
    const argument = limitedArgument(node);
    return !!argument && isIn(argument, left) && isIn(argument, right);
  });
}

const isSameLeaf = (a: Expr, b: Expr): boolean =>
  a.kind === 'variable' ? b.kind === 'variable' && a.variable === b.variable : a.kind === 'time' && b.kind === 'time';

function limitedArgument(node: Expr): Expr | undefined {
  if (node.kind === 'builtin' && WITH_LIMITED_DOMAIN.has(node.name)) return node.args[0];
  const isPower = node.kind === 'binary' && node.operator === '^' && node.right.type.kind === 'Real';
  return isPower && !(node.right.kind === 'number' && Number.isInteger(node.right.value)) ? node.left : undefined;
}
