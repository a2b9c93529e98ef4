// What is known about the unit of an expression.
import { BASE_UNITS, isDimensionless, multiplyUnits, ONE, sameUnit, type Unit } from './unit';
import { standardUnits, type UnitTable } from './unit-table';

export interface Measure {
  readonly unit: Unit;
  /** The declared units that it is a product of, each with its exponent: they name it in the user's terms. */
  readonly factors: ReadonlyMap<string, number>;
  /** It has a bare number as a factor, which may stand for a unit or a conversion. */
  readonly isLoose: boolean;
  /** For a temperature. Absent for a product, which may be either. */
  readonly temperature?: 'absolute' | 'difference';
  /** Something without a unit was added to this temperature, perhaps the offset of another scale. */
  readonly mayBeShifted?: boolean;
}

/**
 * `bare`: a number that was written without a unit.
 * `pure`: a count or a sine. By itself it fits like a bare number, but as a factor it cannot stand for a unit.
 */
export type Reading = Measure | 'bare' | 'pure' | 'unknown';

/** The reading of a sum of, or choice among, values of which none has a unit. */
export function withoutUnit(readings: readonly Reading[]): Reading {
  return readings.includes('unknown') ? 'unknown' : readings.includes('pure') ? 'pure' : 'bare';
}

export const isMeasure = (reading: Reading): reading is Measure => typeof reading !== 'string';

export const PURE: Measure = { unit: ONE, factors: new Map(), isLoose: false };

const KELVIN = BASE_UNITS.indexOf('K');

export function declaredMeasure(table: UnitTable, text: string, absoluteValue?: boolean): Reading {
  const unit = table.unitOf(text);
  if (!unit) return 'unknown';
  const measure = { unit, factors: new Map(text === '1' ? [] : [[text, 1]]), isLoose: false };
  if (!unit.dimension.every((power, base) => power === Number(base === KELVIN))) return measure;
  return absoluteValue === false ? asDifference(measure) : { ...measure, temperature: 'absolute' };
}

export function asDifference(measure: Measure): Measure {
  return { ...measure, unit: { ...measure.unit, offset: 0 }, temperature: 'difference' };
}

export function loosened(measure: Measure): Measure {
  return measure.isLoose ? measure : { ...measure, isLoose: true };
}

/** `a * b^exponent` */
export function multiplyReadings(a: Reading, b: Reading, exponent = 1): Reading {
  if (a === 'unknown' || b === 'unknown') return 'unknown';
  if (b === 'pure') return a;
  if (a === 'pure') return exponent === 1 || b === 'bare' ? b : multiplyReadings(PURE, b, exponent);
  if (b === 'bare') return a === 'bare' ? a : loosened(a);
  if (a === 'bare') return loosened(exponent === 1 ? b : (multiplyReadings(PURE, b, exponent) as Measure));
  const factors = new Map(a.factors);
  for (const [text, power] of b.factors) factors.set(text, (factors.get(text) ?? 0) + exponent * power);
  return { unit: multiplyUnits(a.unit, b.unit, exponent), factors, isLoose: a.isLoose || b.isLoose };
}

const NAMED_UNITS = 'N Pa W J V Ohm S F H Wb T C N/m N.s/m W/K J/K J/kg W/m2 W/m V/m V/s A/s Pa/s N/s W/s Pa.s'.split(
  ' ',
);

/** As Modelica would write it, with a derived unit where that is shorter. */
export function describeMeasure({ unit, factors }: Measure): string {
  const declared = [...factors].filter(([, power]) => power !== 0);
  if (declared.length === 1 && declared[0][1] === 1) return declared[0][0];
  const powers = new Map<string, number>();
  for (const [text, power] of declared) {
    for (const [symbol, exponent] of symbolsOf(text)) powers.set(symbol, (powers.get(symbol) ?? 0) + power * exponent);
  }
  const written = printPowers([...powers]);
  if (unit.scale !== 1 || written === 'N.m' || written === 'm.N' || (isDimensionless(unit) && written === 'rad'))
    return written;
  const named = NAMED_UNITS.find((name) => sameUnit(standardUnits().unitOf(name)!, unit));
  const inBaseUnits = printPowers(BASE_UNITS.map((name, base) => [name, unit.dimension[base]]));
  const complexity = (text: string): number => text.split(/[./]/).length;
  return [written, named ?? written, inBaseUnits].reduce((a, b) => (complexity(b) < complexity(a) ? b : a));
}

/** The symbols of a unit in the specification's syntax. Any other spelling stays whole. */
function symbolsOf(text: string): [string, number][] {
  const [, above, below = ''] = /^([\p{L}\d.-]+)(?:\/\(?([\p{L}\d.-]+)\)?)?$/u.exec(text) ?? [];
  if (above === undefined) return [[/^[\p{L}%°]+$/u.test(text) ? text : `(${text})`, 1]];
  return [above, below].flatMap((part, side) =>
    [...part.matchAll(/(\p{L}+)(-?\d+)?/gu)].map(([, symbol, power = '1']): [string, number] => [
      symbol,
      Number(power) * (side ? -1 : 1),
    ]),
  );
}

function printPowers(powers: readonly (readonly [string, number])[]): string {
  const side = (sign: number): string[] =>
    powers
      .map(([symbol, power]) => [symbol, Number((sign * power).toPrecision(4))] as const)
      .filter(([, power]) => power > 1e-9)
      .map(([symbol, power]) =>
        power === 1 ? symbol : Number.isInteger(power) ? `${symbol}${power}` : `${symbol}^${power}`,
      );
  const [above, below] = [side(1), side(-1)];
  const denominator = below.length > 1 ? `/(${below.join('.')})` : below.length === 1 ? `/${below[0]}` : '';
  return `${above.join('.') || '1'}${denominator}`;
}
