// Gives equations with `semiLinear` a solution also where nothing flows (specification 3.7.4.5).
import { builtin, relation, ZERO } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import type { Rewrite } from '../symbolic/rewrite';
import { choose, isZero, negate } from '../symbolic/simplify';
import { equality, type Equality, type Equation } from './equation';

/** `value = semiLinear(flow, before, after)`, where `flow` has no sign. */
interface Link {
  readonly equation: Equality;
  readonly value: Expr;
  readonly flow: Expr;
  readonly before: Expr;
  readonly after: Expr;
}

const variableIn = (expr: Expr): Variable | undefined => (expr.kind === 'variable' ? expr.variable : undefined);

function keyOf(expr: Expr): string | undefined {
  const variable = variableIn(expr.kind === 'unary' ? expr.operand : expr);
  return variable && `${expr.kind === 'unary' ? '-' : '+'}${variable.index}`;
}

function linkOf(equation: Equation, withoutAliases: Rewrite): Link | undefined {
  if (equation.kind !== 'equality' || equation.target) return undefined;
  const { left, right } = equation;
  if (right.kind !== 'builtin' || right.name !== 'semiLinear') return undefined;
  const [value, flow, before, after] = [left, ...right.args].map(withoutAliases);
  if (flow.kind !== 'unary') return { equation, value, flow, before, after };
  return { equation, value: negate(value), flow: flow.operand, before: after, after: before };
}

/** The links, of one value and flow, in the order in which each ends in the variable that the next begins with. */
function chainOf(links: readonly Link[]): Link[] {
  const byStart = new Map(links.map((link) => [variableIn(link.before), link]));
  const ends = new Set(links.map(({ after }) => variableIn(after)));
  const chain: Link[] = [];
  let link = links.find(({ before }) => !variableIn(before) || !ends.has(variableIn(before)));
  for (; link && !chain.includes(link); link = variableIn(link.after) && byStart.get(variableIn(link.after)))
    chain.push(link);
  return chain;
}

export function withSemiLinearRules(equations: readonly Equation[], withoutAliases: Rewrite): readonly Equation[] {
  const replacements = new Map<Equation, Equality>();
  const replace = ({ equation }: Link, left: Expr, right: Expr): void =>
    void replacements.set(equation, equality(left, right, equation.origin));
  const groups = new Map<string, Link[]>();
  for (const equation of equations) {
    const link = linkOf(equation, withoutAliases);
    if (!link) continue;
    const [value, flow] = [keyOf(link.value), keyOf(link.flow)];
    if (isZero(link.flow) && isZero(link.value)) replace(link, link.before, link.after);
    else if (value && flow) groups.set(value + flow, [...(groups.get(value + flow) ?? []), link]);
  }
  for (const links of groups.values()) {
    const [first, ...rest] = chainOf(links);
    if (rest.length === 0) continue;
    const { value, flow, before } = first;
    const { after } = rest.at(-1)!;
    replace(first, value, builtin('semiLinear', [flow, before, after]));
    const upstream = choose(relation('>=', flow, ZERO, true), before, after);
    for (const link of rest) replace(link, link.before, upstream);
  }
  return replacements.size === 0 ? equations : equations.map((equation) => replacements.get(equation) ?? equation);
}
