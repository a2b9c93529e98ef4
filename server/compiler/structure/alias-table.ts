import { numberOf, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Attributes, StateSelect, Variable } from '../../../language/typed/variable';
import type { Alias } from '../sorted-system';
import { negate } from '../symbolic/simplify';

interface Link {
  target: Variable;
  sign: number;
}

/** Sets of variables that are equal up to their sign, each with one variable or one number that stands for it. */
export class AliasTable {
  /** In the order of their removal. */
  readonly members: Variable[] = [];
  /** By the variable's index. */
  private readonly links: (Link | undefined)[] = [];
  private readonly values: (number | undefined)[] = [];

  /** Both must stand for their sets. */
  join(variable: Variable, target: Variable, sign: number): void {
    this.links[variable.index] = { target, sign };
    this.members.push(variable);
  }

  setValue(variable: Variable, value: number): void {
    this.values[variable.index] = value;
    this.members.push(variable);
  }

  /** To be called for each variable of the workspace, in order. */
  addVariable(): void {
    this.links.push(undefined);
    this.values.push(undefined);
  }

  /** The link straight to the variable that stands for the set. Undefined for that variable itself. */
  private shortestLink(variable: Variable): Link | undefined {
    const first = this.links[variable.index];
    if (!first || !this.links[first.target.index]) return first;
    const path: Link[] = [];
    for (let link: Link | undefined = first; link; link = this.links[link.target.index]) path.push(link);
    for (let i = path.length - 2; i >= 0; i--) {
      path[i].target = path[i + 1].target;
      path[i].sign *= path[i + 1].sign;
    }
    return first;
  }

  rootOf(variable: Variable): Variable {
    return this.shortestLink(variable)?.target ?? variable;
  }

  /** Undefined where the variable stays. */
  replacementOf(variable: Variable): Expr | undefined {
    const link = this.shortestLink(variable);
    const value = this.values[(link?.target ?? variable).index];
    if (value !== undefined) return numberOf((link?.sign ?? 1) * value + 0, variable.type);
    return link && (link.sign > 0 ? reference(link.target) : negate(reference(link.target)));
  }

  aliasOf(variable: Variable): Alias {
    const { target, sign } = this.shortestLink(variable) ?? { target: variable, sign: 1 };
    const value = this.values[target.index];
    if (value === undefined) return { variable, target, factor: sign, offset: 0 };
    return { variable, target: undefined, factor: 1, offset: sign * value + 0 };
  }
}

const STATE_SELECT_STRENGTH: readonly (StateSelect | undefined)[] = [
  undefined,
  'default',
  'avoid',
  'never',
  'prefer',
  'always',
];

/** Lower is stronger: a fixed start value, then the one set nearest to the top (specification 8.6.2). */
function startRank({ start, startDepth, fixed }: Attributes): number {
  if (fixed) return -1;
  return start ? (startDepth ?? Number.MAX_SAFE_INTEGER) : Infinity;
}

function tighter(own: Expr | undefined, other: Expr | undefined, direction: number): Expr | undefined {
  if (own?.kind !== 'number' || other?.kind !== 'number') return own ?? other;
  return direction * other.value > direction * own.value ? other : own;
}

/** The attributes of `kept` once it also stands for `removed`, which is `sign * kept`. */
export function mergedAttributes(kept: Variable, removed: Variable, sign: number, keepsOwnStart: boolean): Attributes {
  const own = kept.attributes;
  const other = removed.attributes;
  if (!(other.start || other.fixed || other.min || other.max || other.nominal || other.stateSelect)) return own;
  const signed = (value: Expr | undefined): Expr | undefined => (value && sign < 0 ? negate(value) : value);
  const takesStart = startRank(other) < startRank(own) && !(keepsOwnStart && own.start);
  const isStronger = STATE_SELECT_STRENGTH.indexOf(other.stateSelect) > STATE_SELECT_STRENGTH.indexOf(own.stateSelect);
  // For a discrete variable `fixed` is about its `pre`, so it does not carry over from a continuous one.
  const takesFixed = takesStart && (kept.variability !== 'discrete' || removed.variability === 'discrete');
  return {
    ...own,
    start: takesStart ? signed(other.start) : own.start,
    startDepth: takesStart ? other.startDepth : own.startDepth,
    fixed: takesFixed ? other.fixed : own.fixed,
    min: tighter(own.min, signed(sign > 0 ? other.min : other.max), 1),
    max: tighter(own.max, signed(sign > 0 ? other.max : other.min), -1),
    nominal: own.nominal ?? other.nominal,
    stateSelect: isStronger ? other.stateSelect : own.stateSelect,
  };
}
