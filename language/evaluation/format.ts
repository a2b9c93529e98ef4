// Numbers as text, the way C's printf writes them (specification 3.7.1).
import { fail } from '../diagnostics';
import type { ElementType } from '../typed/types';
import { MAX_STRING_LENGTH } from './limits';

const MAX_PRECISION = 100;

/** JavaScript rounds an exact tie away from zero, and C to the even digit. */
function roundTieToEven(rounded: string, longer: string): string {
  const [digits, exponent] = longer.split('e');
  const tie = /^(\d*\.?\d*[02468])\.?50{20}$/.exec(digits);
  return tie ? tie[1] + (exponent ? `e${exponent}` : '') : rounded;
}

function exponential(magnitude: number, precision: number): string {
  const longer = magnitude.toExponential(Math.min(precision + 21, MAX_PRECISION));
  return roundTieToEven(magnitude.toExponential(precision), longer).replace(/e([+-])(\d)$/, 'e$10$2');
}

function fixed(magnitude: number, precision: number): string {
  if (magnitude >= 1e21) return BigInt(magnitude).toString() + (precision > 0 ? `.${'0'.repeat(precision)}` : '');
  return roundTieToEven(magnitude.toFixed(precision), magnitude.toFixed(Math.min(precision + 21, MAX_PRECISION)));
}

function general(magnitude: number, digits: number, keepsZeros: boolean): string {
  const scientific = exponential(magnitude, digits - 1);
  const exponent = Number(scientific.slice(scientific.indexOf('e') + 1));
  const text =
    exponent < -4 || exponent >= digits ? scientific : fixed(magnitude, Math.min(digits - 1 - exponent, MAX_PRECISION));
  return keepsZeros || !text.includes('.') ? text : text.replace(/\.?0*(e|$)/, '$1');
}

function digitsOf(magnitude: number, conversion: string, precision: number | undefined, flags: string): string {
  if (!Number.isFinite(magnitude)) return Number.isNaN(magnitude) ? 'nan' : 'inf';
  switch (conversion) {
    case 'e':
      return exponential(magnitude, precision ?? 6);
    case 'f':
      return fixed(magnitude, precision ?? 6);
    case 'g':
      return general(magnitude, Math.max(precision ?? 6, 1), flags.includes('#'));
    case 'c':
      return String.fromCharCode(magnitude);
    default: {
      const radix = conversion === 'x' ? 16 : conversion === 'o' ? 8 : 10;
      return BigInt(Math.trunc(magnitude))
        .toString(radix)
        .padStart(precision ?? 0, '0');
    }
  }
}

function pad(text: string, width: number, leftJustified: boolean): string {
  if (width > MAX_STRING_LENGTH)
    fail('limit', `A string of ${width} characters is over the limit of ${MAX_STRING_LENGTH}.`);
  return leftJustified ? text.padEnd(width) : text.padStart(width);
}

/** `format` is a C conversion without its `%`, such as `-8.3f`. */
export function formatNumber(value: number, format: string): string {
  const match = /^([-+ #0]*)(\d*)(?:\.(\d*))?l?([eEfFgGdiuoxXc])$/.exec(format);
  if (!match) return fail('domain', `"${format}" is no format for String(): write one such as "8.3f" or "d".`);
  const [, flags, widthText, precisionText, conversion] = match;
  const precision = precisionText === undefined ? undefined : Math.min(Number(precisionText), MAX_PRECISION);
  const sign = value < 0 ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  let digits = digitsOf(Math.abs(value), conversion.toLowerCase(), precision, flags);
  if (conversion < 'a') digits = digits.toUpperCase();
  const padded = pad(sign + digits, Number(widthText), flags.includes('-'));
  return flags.includes('0') && !flags.includes('-')
    ? sign + digits.padStart(padded.length - sign.length, '0')
    : padded;
}

/** `String(value, ...)`. */
export function formatValue(
  value: number | string,
  type: ElementType,
  minimumLength: number,
  leftJustified: boolean,
  significantDigits: number,
): string {
  let text: string;
  if (typeof value === 'string') text = value;
  else if (type.kind === 'Boolean') text = value ? 'true' : 'false';
  else if (type.kind === 'enumeration') text = type.literals[value - 1] ?? String(value);
  else text = formatNumber(value, type.kind === 'Integer' ? 'd' : `.${Math.max(significantDigits, 1)}g`);
  return pad(text, minimumLength, leftJustified);
}
