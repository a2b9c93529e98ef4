// Values that users enter with a unit, such as `36km/h` or `20 °C`.
import { fail } from '../diagnostics';
import { UnitFault } from './parse-unit';
import { conversionBetween, isDimensionless, tidy, type Conversion } from './unit';
import type { UnitTable } from './unit-table';

export interface Quantity {
  readonly value: number;
  /** Absent for a bare number. */
  readonly unit?: string;
}

/** What a value is entered for. `Attributes` and result variables have these fields. */
export interface QuantityTarget {
  readonly name: string;
  readonly unit?: string;
  readonly absoluteValue?: boolean;
}

/** Undefined where the text is not a number, alone or before something that starts like a unit. */
export function splitQuantity(text: string): Quantity | undefined {
  const [, number, rest] = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(.*)$/s.exec(text) ?? [];
  if (number === undefined) return undefined;
  const unit = rest.trim();
  if (unit === '') return { value: Number(number) };
  return /^([\p{L}°℃℉%$€£¥]|1\/)/u.test(unit) ? { value: Number(number), unit } : undefined;
}

/** The number in the target's unit. Throws `DiagnosticError`: `invalid-value`, `unknown-unit` or `unit-mismatch`. */
export function enteredValue(entered: string | number, target: QuantityTarget, table: UnitTable): number {
  const quantity = typeof entered === 'number' ? { value: entered } : splitQuantity(entered);
  if (!quantity || !Number.isFinite(quantity.value)) {
    fail('invalid-value', `'${entered}' is no value for '${target.name}': expected a number, with or without a unit.`);
  }
  if (quantity.unit === undefined) return quantity.value;
  const { factor, offset } = enteredConversion(quantity.unit, target, table);
  return tidy(factor * quantity.value + offset);
}

/** For numbers that are given in `unit`, or without one. Throws as `enteredValue` does. */
export function enteredConversion(unit: string | undefined, target: QuantityTarget, table: UnitTable): Conversion {
  if (unit === undefined || unit === target.unit) return { factor: 1, offset: 0 };
  const from = table.parse(unit);
  if (from instanceof UnitFault) fail('unknown-unit', `In the value for '${target.name}': ${from.message}`);
  if (!target.unit && !isDimensionless(from)) {
    fail('unit-mismatch', `'${target.name}' has no unit, so a value in '${unit}' cannot be converted for it.`);
  }
  const to = table.parse(target.unit || '1');
  if (to instanceof UnitFault) fail('unknown-unit', `In the unit of '${target.name}': ${to.message}`);
  const conversion = conversionBetween(from, to, target.absoluteValue === false);
  if (!conversion) {
    fail('unit-mismatch', `'${target.name}' is in '${target.unit}', and '${unit}' does not convert to that.`);
  }
  return conversion;
}
