// Relations and rounding functions keep their value between events (specification 8.5). Each gets a variable that holds
// the value, and code that tells the run time when that value has stopped being right.
import type { Origin } from '../../../language/flat/flat-model';
import type { RelationalOperator } from '../../../language/syntax/tree';
import {
  binary,
  builtin,
  conditional,
  ONE,
  real,
  reference,
  relation,
  TIME,
  unary,
  ZERO,
} from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import type { Statement } from '../../../language/typed/statement';
import { BOOLEAN } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import type { ControlSlots } from './compiled-model';
import type { LineInTime } from './line-in-time';
import { assign, onlyIf } from './statements';
import type { Storage } from './storage';

export type Control = { readonly [name in keyof ControlSlots]: Variable };

export interface Watch {
  readonly held: Variable;
  /** Whether `gauge` is the instant of the next change, rather than a margin that turns negative at a change. */
  readonly isTimed: boolean;
  readonly gauge: Variable;
  readonly measure: readonly Statement[];
  /** What `measure` writes. */
  readonly measured: readonly Variable[];
  readonly update: Statement;
  readonly source: Expr;
  readonly origin: Origin;
}

/** Where the watched expression stands. Under a `guard`, it is measured only while the guard holds. */
export interface WatchPlace {
  readonly source: Expr;
  readonly origin: Origin;
  readonly guard?: Expr;
  /** It depends on the solution of the loop that it is part of. */
  readonly isInLoop: boolean;
}

/** The margin of a relation whose sides are exactly equal while it holds the wrong value. */
const JUST_VIOLATED = real(-1e-300);

const and = (left: Expr, right: Expr): Expr => binary('and', left, right);
const sizeOf = (left: Expr, right: Expr): Expr => binary('+', builtin('abs', [left]), builtin('abs', [right]));
const isUpward = (operator: RelationalOperator): boolean => operator === '>' || operator === '>=';

export class WatchBuilder {
  private count = 0;

  constructor(
    private readonly storage: Storage,
    private readonly control: Control,
  ) {}

  /** `time operator threshold`. */
  timeRelation(operator: RelationalOperator, threshold: Expr, place: WatchPlace): Watch {
    const held = this.createHeld(true);
    const gauge = this.storage.create();
    const justAfter = relation(isUpward(operator) ? '>=' : '<', TIME, reference(gauge));
    const value = conditional(
      reference(this.control.looksAhead),
      justAfter,
      relation(operator, TIME, reference(gauge)),
    );
    const measure = guarded(place.guard, [assign(gauge, threshold)], assign(gauge, real(Infinity)));
    const update = onlyIf(reference(this.control.updatesRelations), [assign(held, value)]);
    return { held, isTimed: true, gauge, measure, measured: [gauge], update, ...place };
  }

  stateRelation(operator: RelationalOperator, leftSide: Expr, rightSide: Expr, place: WatchPlace): Watch {
    const held = this.createHeld(true);
    const steps: Statement[] = [];
    const measured: Variable[] = [];
    const left = this.once(leftSide, steps, measured);
    const right = this.once(rightSide, steps, measured);
    const [greater, lesser] = isUpward(operator) ? [left, right] : [right, left];
    const distance = conditional(reference(held), binary('-', greater, lesser), binary('-', lesser, greater));
    const floor = real(Math.min(nominalOf(leftSide), nominalOf(rightSide)));
    const { hysteresis } = this.control;
    const band = binary('*', reference(hysteresis), binary('+', sizeOf(left, right), floor));
    const isStrict = operator === '>' || operator === '<';
    const wrongWhenEqual = isStrict ? reference(held) : unary('not', reference(held));
    const isEqual = and(relation('==', left, right), wrongWhenEqual);
    // In a loop, rounding or a second friction element can hold the sides equal, so there it counts only at the start.
    const isJustViolated = place.isInLoop ? and(isEqual, relation('==', reference(hysteresis), ZERO)) : isEqual;
    const margin = conditional(isJustViolated, JUST_VIOLATED, binary('+', distance, band));
    return this.marginWatch(held, margin, unary('not', reference(held)), steps, measured, place);
  }

  /** `floor(argument)`. The other rounding functions are written in terms of it. */
  floor(argument: Expr, place: WatchPlace): Watch {
    const held = this.createHeld(false);
    const steps: Statement[] = [];
    const measured: Variable[] = [];
    const value = this.once(argument, steps, measured);
    const above = binary('-', value, reference(held));
    const below = binary('-', ONE, above);
    const margin = conditional(relation('==', below, ZERO), JUST_VIOLATED, builtin('min', [above, below]));
    return this.marginWatch(held, margin, builtin('floor', [value]), steps, measured, place);
  }

  /** `floor(slope * time + offset)`, whose next step is known in advance. */
  floorOfTime({ slope, offset }: LineInTime, place: WatchPlace): Watch {
    const held = this.createHeld(false);
    const [gauge, next] = [this.storage.create(), this.storage.create()];
    const advance = binary('*', slope, TIME);
    // At the instant of a step, rounding must not leave the value before it.
    const slack = binary('*', real(8 * Number.EPSILON), binary('+', sizeOf(advance, offset), ONE));
    const isFalling = relation('<', slope, ZERO);
    const nudge = conditional(and(reference(this.control.looksAhead), isFalling), unary('-', slack), slack);
    const edge = conditional(isFalling, reference(next), binary('+', reference(next), ONE));
    const instant = conditional(
      relation('==', slope, ZERO),
      real(Infinity),
      binary('/', binary('-', edge, offset), slope),
    );
    const steps = [
      assign(next, builtin('floor', [binary('+', binary('+', advance, offset), nudge)])),
      assign(gauge, instant),
    ];
    const measure = guarded(place.guard, steps, assign(gauge, real(Infinity)));
    const update = onlyIf(reference(this.control.updatesRelations), [assign(held, reference(next))]);
    return { held, isTimed: true, gauge, measure, measured: [next, gauge], update, ...place };
  }

  private marginWatch(
    held: Variable,
    margin: Expr,
    next: Expr,
    steps: Statement[],
    measured: Variable[],
    place: WatchPlace,
  ): Watch {
    const gauge = this.storage.create();
    const measure = guarded(place.guard, [...steps, assign(gauge, margin)], assign(gauge, ONE));
    const isDue = and(reference(this.control.updatesRelations), relation('<', reference(gauge), ZERO));
    const update = onlyIf(isDue, [assign(held, next)]);
    return { held, isTimed: false, gauge, measure, measured: [...measured, gauge], update, ...place };
  }

  private createHeld(isBoolean: boolean): Variable {
    return this.storage.create(`$held${++this.count}`, isBoolean ? BOOLEAN : undefined);
  }

  private once(expr: Expr, steps: Statement[], measured: Variable[]): Expr {
    if (expr.kind === 'number' || expr.kind === 'variable' || expr.kind === 'time') return expr;
    const copy = this.storage.create();
    steps.push(assign(copy, expr));
    measured.push(copy);
    return reference(copy);
  }
}

function guarded(guard: Expr | undefined, body: Statement[], idle: Statement): Statement[] {
  return guard ? [onlyIf(guard, body, [idle])] : body;
}

function nominalOf(side: Expr): number {
  const nominal = side.kind === 'variable' ? side.variable.attributes.nominal : undefined;
  return nominal?.kind === 'number' && nominal.value !== 0 ? Math.min(1, Math.abs(nominal.value)) : 1;
}
