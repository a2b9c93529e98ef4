import type { QuantityTarget } from '../../../language/units/quantity';
import { clamp } from '../../numerics/optimization/arrays';
import type { Unknowns } from '../../numerics/optimization/problem';
import { formatNumber } from '../../protocol/format-number';
import type { StudyContext } from '../context';
import type { Entry } from '../format/entry';
import type { Bounded } from '../format/study';
import type { Knob, Subject } from './subject';

/** A number that a study is to find. */
export interface Free extends QuantityTarget {
  readonly start: number;
  readonly min: number;
  readonly max: number;
  readonly maxStep: number;
  /** Its typical size. */
  readonly scale: number;
  readonly entry: Entry;
}

type Defaults = QuantityTarget & Pick<Knob, 'value' | 'min' | 'max' | 'nominal'>;

export function freeOf(context: StudyContext, knob: Defaults, given: Bounded, entry: Entry): Free {
  const { name, unit, absoluteValue } = knob;
  const read = (key: 'start' | 'min' | 'max'): number | undefined =>
    given[key] === undefined ? undefined : context.number(given[key], knob, entry.at(key));
  const [min, max] = [read('min') ?? knob.min, read('max') ?? knob.max];
  if (!(min < max)) entry.fail(`The bounds of '${name}' leave it no room: its min is ${min}, and its max ${max}.`);
  const start = read('start') ?? clamp(knob.value ?? entry.fail(`'${name}' needs a 'start'.`), min, max);
  if (start < min || start > max)
    entry.at('start').fail(`The start of '${name}', ${start}, is not between ${min} and ${max}.`);
  const maxStep = given.maxStep === undefined ? Infinity : context.difference(given.maxStep, knob, entry.at('maxStep'));
  if (!(maxStep > 0)) entry.at('maxStep').fail(`The 'maxStep' of '${name}' must be positive.`);
  const room = max - min;
  const size = Math.abs(start) > 1e-6 * room || room > 1e6 ? Math.abs(start) : 0;
  const scale = Math.min(room, knob.nominal ?? (size || (room <= 1e6 ? room / 4 : 1)));
  return { name, unit, absoluteValue, start, min, max, maxStep, scale, entry };
}

export function freeParameters(
  context: StudyContext,
  subject: Subject,
  given: Readonly<Record<string, Bounded>> = {},
  entry = context.root.at('free'),
): Free[] {
  return Object.entries(given).map(([text, bounded]) => {
    const knob = subject.knob({ text, entry: entry.at(text).key });
    if (!knob.isReal) entry.at(text).fail(`'${knob.name}' is not a Real, so only a sweep can vary it.`);
    return freeOf(context, knob, bounded, entry.at(text));
  });
}

export function unknownsOf(free: readonly Free[]): Unknowns {
  const all = (key: 'start' | 'min' | 'max' | 'scale' | 'maxStep'): number[] => free.map((each) => each[key]);
  return { start: all('start'), lower: all('min'), upper: all('max'), scales: all('scale'), maxSteps: all('maxStep') };
}

const MAX_DESCRIBED = 6;

/** For messages: `a = 1, b = 2`. */
export function describePoint(free: readonly Free[], x: readonly number[]): string {
  const parts = free.slice(0, MAX_DESCRIBED).map(({ name }, j) => `${name} = ${formatNumber(x[j])}`);
  return [...parts, ...(free.length > MAX_DESCRIBED ? ['…'] : [])].join(', ');
}
