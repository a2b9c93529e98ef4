// A unit as a dimension, a scale and an offset.

/** The base dimensions, named by their SI units. Angles have none. */
export const BASE_UNITS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd'] as const;

/** A value `x` in this unit is `scale * x + offset` in SI base units. */
export interface Unit {
  /** An exponent for each of `BASE_UNITS`. */
  readonly dimension: readonly number[];
  readonly scale: number;
  /** Not zero only for a lone unit such as `degC`. */
  readonly offset: number;
}

/** `converted = factor * value + offset` */
export interface Conversion {
  readonly factor: number;
  readonly offset: number;
}

export const ONE: Unit = { dimension: BASE_UNITS.map(() => 0), scale: 1, offset: 0 };

export function baseUnit(name: (typeof BASE_UNITS)[number]): Unit {
  return { ...ONE, dimension: BASE_UNITS.map((base) => Number(base === name)) };
}

/** In a product, a temperature is a difference, so offsets are dropped. */
export function multiplyUnits(a: Unit, b: Unit, exponent = 1): Unit {
  const dimension = a.dimension.map((power, base) => power + exponent * b.dimension[base]);
  return { dimension, scale: exponent < 0 ? a.scale / b.scale ** -exponent : a.scale * b.scale ** exponent, offset: 0 };
}

export function raiseUnit(unit: Unit, exponent: number): Unit {
  return exponent === 1 ? unit : multiplyUnits(ONE, unit, exponent);
}

export function sameDimension(a: Unit, b: Unit): boolean {
  return a.dimension === b.dimension || a.dimension.every((power, base) => Math.abs(power - b.dimension[base]) < 1e-9);
}

export function sameScale(a: Unit, b: Unit): boolean {
  return Math.abs(a.scale / b.scale - 1) < 1e-9;
}

export function sameUnit(a: Unit, b: Unit): boolean {
  return a === b || (sameDimension(a, b) && sameScale(a, b) && Math.abs(a.offset - b.offset) < 1e-9);
}

export function isDimensionless(unit: Unit): boolean {
  return sameDimension(unit, ONE);
}

/** Removes the last digit's noise where the exact number is a short decimal, so that 1 ft is 12 in. */
export function tidy(value: number): number {
  const short = Number(value.toPrecision(12));
  return Math.abs(short - value) <= 2e-15 * Math.abs(value) ? short : value;
}

/** Undefined where the dimensions differ. A difference of temperatures converts without the offsets. */
export function conversionBetween(from: Unit, to: Unit, isDifference = false): Conversion | undefined {
  if (!sameDimension(from, to)) return undefined;
  const offset = isDifference ? 0 : Number(((from.offset - to.offset) / to.scale).toPrecision(14));
  return { factor: tidy(from.scale / to.scale), offset };
}
