// What the passes of this folder hand to each other.
import type { Equality, Equation, Origin } from '../../../language/flat/flat-model';
import { binary, builtin, reference } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { ElementType } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';

export interface ClockedEquation {
  readonly equation: Equation;
  /** A variable on the same clock: that of the when-clause or state machine that it belongs to. */
  readonly clock?: Variable;
  /** It applies only at the ticks where this holds. At other ticks its variables keep their values. */
  readonly guard?: Expr;
}

/** The model's variables, with those that the lowering adds. */
export class VariableList {
  readonly all: Variable[];

  constructor(variables: readonly Variable[]) {
    this.all = [...variables];
  }

  /** A discrete variable whose `pre` begins at `start`. */
  create(role: string, type: ElementType, start?: Expr): Variable {
    return this.add(role, { type, variability: 'discrete', attributes: { start, fixed: true } });
  }

  add(role: string, declaration: Pick<Variable, 'type' | 'variability' | 'attributes'>): Variable {
    const index = this.all.length;
    const variable: Variable = { ...declaration, name: `$${role}${index}`, index, isProtected: true };
    this.all.push(variable);
    return variable;
  }
}

export type VariableMaker = Pick<VariableList, 'create'>;

export function define(variable: Variable, value: Expr, origin: Origin): Equality {
  return { kind: 'equality', left: reference(variable), right: value, origin };
}

export const pre = (variable: Variable): Expr => builtin('pre', [reference(variable)], variable.type);
export const and = (left: Expr, right: Expr | undefined): Expr => (right ? binary('and', left, right) : left);
export const or = (left: Expr, right: Expr | undefined): Expr => (right ? binary('or', left, right) : left);
export const generated = (origin: Origin): Origin => ({ ...origin, kind: 'generated' });
export const isBetweenClocks = (equation: Equation): boolean =>
  equation.kind === 'equality' && equation.left.type.kind === 'Clock';
