// The commonest elementary functions. Generated code takes the same steps (compiler/wasm/elementary-functions.ts), so a
// value is the same to the last bit whether it is computed before the run or in it; models do rely on that.
// Each reduces its argument to near a tabulated point, where a short Taylor series is exact to rounding. Errors stay
// below 1 unit in the last place; below 2 for sin and cos (or 2e-32 of the argument, next to their zeros), and below 4
// for the hyperbolic functions.
import { expConstants, FIRST_LOG_STEP, logConstants, sineConstants, STEPS } from './elementary-tables';

/** Adding it rounds to an integer, which then stands in the low bits. */
export const ROUNDER = 1.5 * 2 ** 52;
// Beyond these limits, and outside the domains, JavaScript's own functions take over.
export const MAX_EXP_ARGUMENT = 650;
export const MAX_SINE_ARGUMENT = 1e5;
/** From here on, tanh rounds to 1. */
export const TANH_SATURATION = 20;
export const SMALLEST_NORMAL = 2 ** -1022;
/** Of y ln(x), by which the error of the logarithm is multiplied. */
export const MAX_POW_EXPONENT = 100;
/** Up to here, repeated multiplication stays within a few rounding errors. */
export const MAX_MULTIPLIED_EXPONENT = 8;

// Taylor coefficients after the leading terms. Pairs are a + b r, and each list is a polynomial in r².
export const EXP_SERIES = [[1 / 2, 1 / 6], [1 / 24, 1 / 120], [1 / 720]];
export const LOG_SERIES = [3, 5, 7].map((n) => [1 / n, -1 / (n + 1)]).concat([[1 / 9]]);
export const SINE_SERIES = [-1 / 6, 1 / 120, -1 / 5040];
export const COSINE_SERIES = [-1 / 2, 1 / 24, -1 / 720];

const bits = new DataView(new ArrayBuffer(8));
const round = (x: number): number => x + ROUNDER - ROUNDER;
const isPositiveNormal = (x: number): boolean => x >= SMALLEST_NORMAL && x < Infinity;

const polynomial = (x: number, coefficients: readonly number[]): number =>
  coefficients.reduceRight((sum, coefficient) => coefficient + x * sum);

function pairedPolynomial(r: number, pairs: readonly (readonly number[])[]): number {
  const coefficients = pairs.map((pair) => polynomial(r, pair));
  return polynomial(r * r, coefficients);
}

/** The leading 26 bits. Products of such heads, and of the rests, are exact. */
function headOf(x: number): number {
  bits.setFloat64(0, x);
  bits.setInt32(4, bits.getInt32(4) & -(2 ** 27));
  return bits.getFloat64(0);
}

function powerOfTwo(exponent: number): number {
  bits.setInt32(0, (exponent + 1023) << 20);
  bits.setInt32(4, 0);
  return bits.getFloat64(0);
}

/** With x + tail = k ln(2)/STEPS + r, it is 2^(k/STEPS) e^r. A `subtrahend` of 1 loses no digits. */
function exponential(x: number, tail: number, subtrahend = 0): number {
  const { step, table } = expConstants();
  const k = round(x * (STEPS / Math.LN2));
  const r = x - k * step[0] - k * step[1] + tail;
  const row = 2 * (k & (STEPS - 1));
  const small = table[row + 1] + table[row] * (r + r * r * pairedPolynomial(r, EXP_SERIES));
  const scale = powerOfTwo(Math.floor(k / STEPS));
  return table[row] * scale - subtrahend + small * scale;
}

/** With x = 2^e (STEPS/k) (1 + r), where r comes out exact. The sum of the two results has about 60 correct bits. */
function logarithm(x: number): [rough: number, correction: number] {
  const { ln2, table } = logConstants();
  bits.setFloat64(0, x);
  const high = bits.getInt32(0);
  bits.setInt32(0, (high & 0xfffff) | (1023 << 20));
  const isLarge = bits.getFloat64(0) >= Math.SQRT2;
  const significand = bits.getFloat64(0) * (isLarge ? 0.5 : 1);
  const e = (high >> 20) - (isLarge ? 1022 : 1023);
  const k = round(STEPS / significand);
  const head = headOf(significand);
  const r = head * (k / STEPS) - 1 + (significand - head) * (k / STEPS);
  const row = 2 * (k - FIRST_LOG_STEP);
  const base = e * ln2[0] + table[row];
  const rough = base + r;
  const series = r * r * -0.5 + r * r * r * pairedPolynomial(r, LOG_SERIES);
  return [rough, e * ln2[1] + table[row + 1] + (base - rough + r) + series];
}

/** sin(a + r) = sin a cos r + cos a sin r, with a tabulated. `shift` adds steps to the argument. */
function sine(x: number, shift: number): number {
  const { step, table } = sineConstants();
  const k = round(x * (STEPS / (2 * Math.PI)));
  const first = x - k * step[0];
  const head = first - k * step[1];
  const tail = first - head - k * step[1] - k * step[2];
  const r = head + tail;
  const row = 3 * ((k + shift) & (STEPS - 1));
  const [sin, sinTail, cos] = table.slice(row, row + 3);
  const sineRest = tail + r * r * r * polynomial(r * r, SINE_SERIES);
  const cosineRest = r * r * polynomial(r * r, COSINE_SERIES);
  return sin + (cos * head + (sinTail + sin * cosineRest + cos * sineRest));
}

function multiplied(x: number, exponent: number): number {
  let result = 1;
  for (let n = Math.abs(exponent); n > 0; n >>= 1, x *= x) if (n & 1) result *= x;
  return exponent < 0 ? 1 / result : result;
}

export const elementary = {
  sin: (x: number): number => (Math.abs(x) < MAX_SINE_ARGUMENT ? sine(x, 0) : Math.sin(x)),
  cos: (x: number): number => (Math.abs(x) < MAX_SINE_ARGUMENT ? sine(x, STEPS / 4) : Math.cos(x)),
  exp: (x: number): number => (Math.abs(x) < MAX_EXP_ARGUMENT ? exponential(x, 0) : Math.exp(x)),
  log: (x: number): number => (isPositiveNormal(x) ? logarithm(x).reduce((a, b) => a + b) : Math.log(x)),

  log10(x: number): number {
    if (!isPositiveNormal(x)) return Math.log10(x);
    const [rough, correction] = logarithm(x);
    const [factor, factorTail] = logConstants().log10e;
    const head = headOf(rough);
    return head * factor + (head * factorTail + (rough - head + correction) * Math.LOG10E);
  },

  sinh(x: number): number {
    if (!(Math.abs(x) < MAX_EXP_ARGUMENT)) return Math.sinh(x);
    const t = exponential(Math.abs(x), 0, 1);
    return Math.sign(x) * (0.5 * (t + t / (t + 1)));
  },

  cosh(x: number): number {
    if (!(Math.abs(x) < MAX_EXP_ARGUMENT)) return Math.cosh(x);
    const e = exponential(Math.abs(x), 0);
    return 0.5 * (e + 1 / e);
  },

  tanh(x: number): number {
    if (!(Math.abs(x) < TANH_SATURATION)) return Math.sign(x);
    const t = exponential(2 * Math.abs(x), 0, 1);
    return Math.sign(x) * (t / (t + 2));
  },

  pow(x: number, y: number): number {
    if (Number.isInteger(y) && Math.abs(y) <= MAX_MULTIPLIED_EXPONENT) return multiplied(x, y);
    if (y === 0.5) return Math.sqrt(x);
    if (!isPositiveNormal(x)) return x ** y;
    const [rough, correction] = logarithm(x);
    const log = rough + correction;
    const [logHead, yHead] = [headOf(log), headOf(y)];
    if (!(Math.abs(yHead * logHead) < MAX_POW_EXPONENT)) return x ** y;
    return exponential(yHead * logHead, (y - yHead) * logHead + y * (log - logHead + (rough - log + correction)));
  },
};
