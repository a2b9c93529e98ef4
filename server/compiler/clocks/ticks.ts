// The ordinary equations that make clocks tick (specification 16.3 and 16.11).
import type { Action, Equation, Origin } from '../../../language/flat/flat-model';
import {
  binary,
  builtin,
  conditional,
  FALSE,
  integer,
  real,
  reference,
  relation,
  string,
  TIME,
  TRUE,
  unary,
} from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { createMapper } from '../../../language/typed/traverse';
import { BOOLEAN, INTEGER, REAL } from '../../../language/typed/types';
import type { Variable } from '../../../language/typed/variable';
import { isUnknown } from '../../../language/flat/instances';
import { and, define, generated, pre, type VariableList } from './clocked-equation';
import type { BaseClock, Timing } from './infer-clocks';
import { commonDenominator, Rational } from './rational';

export interface SubClock {
  /** True for one pass of the event iteration, and never during the initialization. */
  readonly tick: Expr;
  /** These two are for use at a tick. */
  firstTick(): Expr;
  interval(): Expr;
}

const LONG_AGO = real(-1e300);

function once<T>(create: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= create());
}

function scaled(interval: Expr, factor: Rational): Expr {
  if (interval.kind === 'number') return real((interval.value * Number(factor.numerator)) / Number(factor.denominator));
  return factor.value === 1 ? interval : binary('*', interval, real(factor.value));
}

function requirePositive(interval: Expr, origin: Origin): Action {
  const condition = relation('>', interval, integer(0));
  const message = string('The interval of a clock must be positive.');
  return {
    kind: 'action',
    statement: { kind: 'assert', condition, message, level: 'error', range: origin.range },
    origin,
  };
}

export class Ticks {
  readonly equations: Equation[] = [];
  readonly initialEquations: Equation[] = [];
  private startTime?: Variable;

  constructor(private readonly variables: VariableList) {}

  /** The sub-clocks of one base clock, one for each timing. */
  subClocks(base: BaseClock, timings: readonly Timing[]): SubClock[] {
    const origin = generated(base.origin);
    if (base.kind === 'periodic') this.initialEquations.push(requirePositive(base.interval, origin));
    const parts = new Rational(commonDenominator(timings.flatMap(({ period, shift }) => [period, shift])));
    const counted = once(() => {
      const tick =
        base.kind === 'event' ? this.eventTick(base.condition, origin) : this.varyingTick(base.interval, parts, origin);
      return {
        tick,
        count: this.remember('tickCount', integer(0), tick, origin, (last) => binary('+', last, integer(1))),
      };
    });
    const create = ({ period, shift }: Timing): SubClock => {
      let isDue: Expr;
      if (base.kind === 'periodic') {
        const start = binary('+', this.start(origin), scaled(base.interval, shift));
        isDue = builtin('sample', [start, scaled(base.interval, period)], BOOLEAN);
      } else {
        const { tick, count } = counted();
        const sinceStart = binary('-', count, integer(shift.times(parts).value));
        const phase = builtin('mod', [sinceStart, integer(period.times(parts).value)], INTEGER);
        isDue = and(tick, and(relation('>=', sinceStart, integer(0)), relation('==', phase, integer(0))));
      }
      const tick = this.pulse(isDue, origin);
      const firstTick = once(() => this.remember('firstTick', TRUE, tick, origin, () => FALSE));
      const interval = once(() => {
        if (base.kind === 'periodic') return scaled(base.interval, period);
        const atFirst = scaled(base.kind === 'event' ? base.startInterval : startValueOf(base.interval), period);
        const lastTick = this.remember('lastTick', LONG_AGO, tick, origin, () => TIME);
        return conditional(firstTick(), atFirst, binary('-', TIME, lastTick));
      });
      return { tick, firstTick, interval };
    };
    const shared = new Map<string, SubClock>();
    return timings.map((timing) => {
      const key = `${timing.period} ${timing.shift}`;
      if (!shared.has(key)) shared.set(key, create(timing));
      return shared.get(key)!;
    });
  }

  private start(origin: Origin): Expr {
    if (!this.startTime) {
      this.startTime = this.variables.add('startTime', {
        type: REAL,
        variability: 'parameter',
        attributes: { fixed: false },
      });
      this.initialEquations.push(define(this.startTime, TIME, origin));
    }
    return reference(this.startTime);
  }

  private pulse(value: Expr, origin: Origin): Expr {
    const variable = this.variables.create('tick', BOOLEAN, FALSE);
    this.equations.push(define(variable, value, origin));
    return reference(variable);
  }

  /** What the last tick left in a new variable. */
  private remember(role: string, start: Expr, tick: Expr, origin: Origin, next: (last: Expr) => Expr): Expr {
    const variable = this.variables.create(role, start.type as Variable['type'], start);
    this.updateAt(tick, variable, next(pre(variable)), origin);
    return pre(variable);
  }

  private updateAt(tick: Expr, variable: Variable, value: Expr, origin: Origin): void {
    this.equations.push({
      kind: 'when',
      branches: [{ condition: tick, body: [define(variable, value, origin)] }],
      origin,
    });
  }

  /**
   * It comes one pass after the condition's edge, since the condition may depend on what the tick computes.
   * A condition that holds from the start gives a tick at the start.
   */
  private eventTick(condition: Expr, origin: Origin): Expr {
    const [current, delayed] = ['condition', 'delayedCondition'].map((role) =>
      this.variables.create(role, BOOLEAN, FALSE),
    );
    this.equations.push(define(current, condition, origin), define(delayed, pre(current), origin));
    return this.pulse(and(reference(delayed), unary('not', pre(delayed))), origin);
  }

  /** Ticks `parts` times in each interval. */
  private varyingTick(interval: Expr, parts: Rational, origin: Origin): Expr {
    const next = this.variables.create('nextTick', REAL, LONG_AGO);
    const isRunning = unary('not', builtin('initial', [], BOOLEAN));
    const tick = this.pulse(and(relation('>=', TIME, pre(next), true), isRunning), origin);
    const step = binary('/', interval, real(parts.value));
    const body = [define(next, binary('+', TIME, step), origin), requirePositive(interval, origin)];
    this.equations.push({ kind: 'when', branches: [{ condition: tick, body }], origin });
    return tick;
  }
}

const startValueOf = (expr: Expr): Expr =>
  createMapper((node) =>
    node.kind === 'variable' && isUnknown(node.variable) ? (node.variable.attributes.start ?? integer(0)) : undefined,
  )(expr);
