// When each partition ticks, and by which method it is integrated (specification 16.7.5 and 16.8.4).
import { fail, warning, type Diagnostic } from '../../../language/diagnostics';
import { printExpr } from '../../../language/evaluation/print';
import { isParameterExpression } from '../../../language/evaluation/variability';
import type { Origin } from '../../../language/flat/flat-model';
import { binary, ONE } from '../../../language/typed/build';
import type { Expr } from '../../../language/typed/expression';
import { isSameExpr } from '../symbolic/same-expression';
import { knownValue } from './known-values';
import type { Conversion, Partition, Use } from './partition';
import { Rational } from './rational';

export type BaseClock = { readonly origin: Origin } & (
  | { readonly kind: 'periodic'; readonly interval: Expr }
  /** `interval` names a clocked variable. */
  | { readonly kind: 'varying'; readonly interval: Expr }
  | { readonly kind: 'event'; readonly condition: Expr; readonly startInterval: Expr }
);

/** In intervals of the base clock. */
export interface Timing {
  readonly period: Rational;
  readonly shift: Rational;
}

export interface BasePartition {
  readonly clock: BaseClock;
  readonly timings: ReadonlyMap<Partition, Timing>;
}

const UNIT = new Rational(1);
const NO_SHIFT = new Rational(0);

function integerArgument({ call, origin }: Use, position: number, least: number): number {
  const value = knownValue(call.args[position], origin) as number;
  if (value >= least) return value;
  return fail('clock', `An argument of '${printExpr(call)}' is ${value}, but must be at least ${least}.`, origin.range);
}

const otherEnd = ({ from, to }: Conversion, end: Partition): Partition => (end === from ? to : from);

function connectedTo(start: Partition): Set<Partition> {
  const found = new Set([start]);
  for (const partition of found)
    for (const conversion of partition.conversions) found.add(otherEnd(conversion, partition));
  return found;
}

/** The result's timing in periods of the operand; undefined where it is inferred. */
function stepOf(conversion: Conversion): Timing | undefined {
  const { name } = conversion.call;
  if (name === 'solverClock') return { period: UNIT, shift: NO_SHIFT };
  if (name === 'noClock') return undefined;
  const count = integerArgument(conversion, 1, 0);
  if (name === 'subSample' || name === 'superSample') {
    if (count === 0) return undefined;
    return { period: name === 'subSample' ? new Rational(count) : new Rational(1, count), shift: NO_SHIFT };
  }
  return {
    period: UNIT,
    shift: new Rational(name === 'shiftSample' ? count : -count, integerArgument(conversion, 2, 1)),
  };
}

function across(step: Timing, { period, shift }: Timing, isForward: boolean): Timing {
  if (isForward) return { period: period.times(step.period), shift: shift.plus(step.shift.times(period)) };
  const operandPeriod = period.over(step.period);
  return { period: operandPeriod, shift: shift.minus(step.shift.times(operandPeriod)) };
}

const isExact = ({ call }: Use): boolean => call.name === 'rationalClock' && isParameterExpression(call.args[0]);
const isPeriodicReal = ({ call }: Use): boolean => call.name === 'realClock' && isParameterExpression(call.args[0]);

function baseClockOf(use: Use): BaseClock {
  const { call, origin } = use;
  const [first, second] = call.args;
  if (call.name === 'eventClock') return { kind: 'event', condition: first, startInterval: second, origin };
  if (isExact(use)) return { kind: 'periodic', interval: ONE, origin };
  if (isPeriodicReal(use)) return { kind: 'periodic', interval: first, origin };
  return { kind: 'varying', interval: second ? binary('/', first, second) : first, origin };
}

/** Only rational clocks may differ within one base-clock partition (specification 16.3). */
function requireOneBase(first: Use, other: Use): void {
  if ((isExact(first) && isExact(other)) || isSameExpr(first.call, other.call)) return;
  const intervalOf = ({ call, origin }: Use): unknown => knownValue(call.args[0], origin);
  if (isPeriodicReal(first) && isPeriodicReal(other) && intervalOf(first) === intervalOf(other)) return;
  const message = `This clock and another drive the same equations. Derive one from the other with subSample or superSample, or pass values by sample(hold(...)).`;
  fail('clock', message, other.origin.range, { related: [{ message: 'the other clock', range: first.origin.range }] });
}

function describePartition({ variables }: Partition): string {
  const named = variables.filter(({ name }) => !name.startsWith('$'));
  const variable = named.find(({ type }) => type.kind !== 'Clock') ?? named[0];
  return variable ? `'${variable.name}'` : 'this expression';
}

class Inference {
  readonly timings = new Map<Partition, Timing>();

  /** Sets the timing of a partition, and of all that known factors tie to it. */
  spread(start: Partition, startTiming: Timing, startOrigin: Origin): void {
    const pending = [{ partition: start, timing: startTiming, origin: startOrigin }];
    for (const { partition, timing, origin } of pending) {
      const known = this.timings.get(partition);
      if (known) {
        if (known.period.equals(timing.period) && known.shift.equals(timing.shift)) continue;
        const difference = known.period.equals(timing.period)
          ? 'one is shifted against the other'
          : `their intervals are as ${known.period.over(timing.period)} to 1`;
        fail(
          'clock',
          `Two different clocks are given to ${describePartition(partition)}: ${difference}.`,
          origin.range,
        );
      }
      this.timings.set(partition, timing);
      for (const conversion of partition.conversions) {
        const step = stepOf(conversion);
        if (!step) continue;
        const next = across(step, timing, partition === conversion.from);
        pending.push({ partition: otherEnd(conversion, partition), timing: next, origin: conversion.origin });
      }
    }
  }

  /** Gives the fastest partition the interval 1, and lets the earliest start at once. */
  normalize(): void {
    const least = (values: Rational[]): Rational => values.reduce((a, b) => (b.value < a.value ? b : a));
    const unit = least([...this.timings.values()].map(({ period }) => period));
    const start = least([...this.timings.values()].map(({ shift }) => shift));
    for (const [partition, { period, shift }] of this.timings)
      this.timings.set(partition, { period: period.over(unit), shift: shift.minus(start).over(unit) });
  }

  check(partition: Partition, clock: BaseClock): void {
    const timing = this.timings.get(partition);
    const subject = `The clock of ${describePartition(partition)}`;
    const { range } = (partition.conversions[0] ?? partition).origin;
    if (!timing) fail('clock', `${subject} cannot be inferred: give it a clock, or state the factor.`, range);
    if (timing.shift.value < 0) fail('clock', `${subject} would tick before its base clock starts.`, range);
    if (clock.kind === 'event' && !(timing.period.isInteger && timing.shift.isInteger))
      fail(
        'clock',
        `${subject} would tick between the ticks of an event clock, which are not known in advance.`,
        range,
      );
    for (const conversion of partition.conversions) {
      const { call, from, to, origin } = conversion;
      const [operand, result] = [this.timings.get(from), this.timings.get(to)];
      if (!operand || !result || call.name === 'noClock' || stepOf(conversion)) continue;
      const factor =
        call.name === 'subSample' ? result.period.over(operand.period) : operand.period.over(result.period);
      if (!factor.isInteger)
        fail(
          'clock',
          `The clocks around this ${call.name} need the factor ${factor}, which is no Integer.`,
          origin.range,
        );
      if (!operand.shift.equals(result.shift))
        fail('clock', `The clocks around this ${call.name} do not start at the same time.`, origin.range);
    }
  }
}

function inferBasePartition(members: readonly Partition[], warnings: Diagnostic[]): BasePartition {
  const inference = new Inference();
  let first: Use | undefined;
  for (const partition of members) {
    for (const use of partition.constructors) {
      const period = isExact(use) ? new Rational(integerArgument(use, 0, 0), integerArgument(use, 1, 1)) : UNIT;
      if (period.value === 0) continue;
      requireOneBase((first ??= use), use);
      inference.spread(partition, { period, shift: NO_SHIFT }, use.origin);
    }
  }
  const { origin } = members[0];
  if (!first) {
    inference.spread(members[0], { period: UNIT, shift: NO_SHIFT }, origin);
    inference.normalize();
    const message = `No clock is given to ${describePartition(members[0])}, so it ticks once a second.`;
    warnings.push(warning('clock', message, origin.range));
  }
  const clock: BaseClock = first ? baseClockOf(first) : { kind: 'periodic', interval: ONE, origin };
  for (const partition of members) inference.check(partition, clock);
  return { clock, timings: inference.timings };
}

export function inferClocks(partitions: readonly Partition[], warnings: Diagnostic[]): BasePartition[] {
  const open = new Set(partitions);
  const bases: BasePartition[] = [];
  for (const partition of open) {
    const members = [...connectedTo(partition)];
    for (const member of members) open.delete(member);
    bases.push(inferBasePartition(members, warnings));
  }
  return bases;
}

function statedMethods(partition: Partition): string[] {
  return partition.conversions
    .filter(({ call, to }) => call.name === 'solverClock' && to === partition)
    .map(({ call, origin }) => knownValue(call.args[1], origin) as string)
    .filter(Boolean);
}

export function solverMethodOf(partition: Partition, origin: Origin): string {
  const reached = new Set([partition]);
  const methods = new Set<string>();
  for (const member of reached) {
    const stated = statedMethods(member);
    for (const method of stated) methods.add(method);
    if (stated.length === 0) for (const conversion of member.conversions) reached.add(otherEnd(conversion, member));
  }
  const [method, other] = methods;
  if (other)
    fail(
      'clock',
      `This clocked differential equation has two solver methods, "${method}" and "${other}".`,
      origin.range,
    );
  return (
    method ??
    fail(
      'clock',
      'This differential equation shares variables with clocked equations. Either keep them apart with sample() and hold(), or give the clock a solver method, as in Clock(c, solverMethod = "ImplicitEuler").',
      origin.range,
      { related: [{ message: 'This is clocked.', range: partition.origin.range }] },
    )
  );
}
