import { formatNumber } from '../../server/protocol/format-number';
import type { UnitChoice, VariableInfo } from '../../server/protocol/results';

const SYMBOLS: Readonly<Record<string, string>> = { '1': '', degC: '°C', degF: '°F', degRk: '°R' };
const SUPERSCRIPTS: Readonly<Record<string, string>> = { 2: '²', 3: '³' };

/** As it is printed: `kg.m2` is `kg·m²`. */
export function unitLabel({ name }: UnitChoice): string {
  if (Object.hasOwn(SYMBOLS, name)) return SYMBOLS[name];
  return name
    .replace(/(?<=[a-z])[23](?!\d)/gi, (power) => SUPERSCRIPTS[power])
    .replace(/(?<![a-z])u(?=[A-Z]|[ms]\b)/g, 'µ')
    .replaceAll('Ohm', 'Ω')
    .replaceAll('.', '·');
}

export const inUnit = (value: number, { factor, offset }: UnitChoice): number => value * factor + offset;

/** Without the unit's name. */
export function valueText(
  { kind, literals }: VariableInfo,
  value: number | undefined,
  unit: UnitChoice,
  digits?: number,
): string {
  if (value === undefined) return '';
  if (kind === 'Boolean') return String(value !== 0);
  return literals?.[value - 1] ?? (kind === 'Integer' ? String(value) : formatNumber(inUnit(value, unit), digits));
}

export const withUnit = (text: string, unit: UnitChoice): string => `${text} ${unitLabel(unit)}`.trim();

export const timeText = (time: number): string => `${formatNumber(time)} s`;

export const durationText = (seconds: number): string =>
  seconds < 1 ? `${Math.max(1, Math.round(1000 * seconds))} ms` : `${formatNumber(seconds, 3)} s`;
