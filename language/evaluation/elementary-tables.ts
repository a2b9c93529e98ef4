// The constants of the elementary functions, worked out in fixed-point arithmetic with far more digits than an f64 has.

const BITS = 160n;
const ONE = 1n << BITS;

const times = (a: bigint, b: bigint): bigint => (a * b) >> BITS;
const toNumber = (value: bigint): number => Number(value) / Number(ONE);

/** The inverse hyperbolic tangent of p/q, or with `sign` -1 its inverse tangent. */
function inverseTangent(p: bigint, q: bigint, sign: bigint): bigint {
  let sum = 0n;
  for (let power = (ONE * p) / q, n = 1n; power !== 0n; power = (sign * power * p * p) / (q * q), n += 2n) {
    sum += power / n;
  }
  return sum;
}

const logarithm = (p: bigint, q: bigint): bigint => 2n * inverseTangent(p - q, p + q, 1n);
const pi = (): bigint => 16n * inverseTangent(1n, 5n, -1n) - 4n * inverseTangent(1n, 239n, -1n);

/** The terms x^n/n! of the exponential series. */
function seriesOf(x: bigint): bigint[] {
  const terms = [ONE];
  while (terms.at(-1) !== 0n) terms.push(times(terms.at(-1)!, x) / BigInt(terms.length));
  return terms;
}

/** Parts that add up to `value`. Each but the last ends at one of the binary places, so that its multiples are exact. */
function cut(value: bigint, places: readonly number[]): number[] {
  const parts = places.map((place) => {
    const part = (value >> (BITS - BigInt(place))) << (BITS - BigInt(place));
    value -= part;
    return toNumber(part);
  });
  return [...parts, toNumber(value)];
}

/** The nearest f64, and what remains. */
function withTail(value: bigint): [number, number] {
  const head = toNumber(value);
  return [head, toNumber(value - BigInt(head * Number(ONE)))];
}

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

export const STEPS = 128;
/** `STEPS` over the largest significand, which is the square root of 2. */
export const FIRST_LOG_STEP = 90;

/** ln(2)/STEPS, and 2^(j/STEPS) with its tail. */
export const expConstants = once(() => {
  const step = logarithm(2n, 1n) / BigInt(STEPS);
  const factor = seriesOf(step).reduce((a, b) => a + b);
  const table: number[] = [];
  for (let j = 0, power = ONE; j < STEPS; j++, power = times(power, factor)) table.push(...withTail(power));
  return { step: cut(step, [40]), table };
});

/** ln(2), 1/ln(10), and ln(STEPS/k) from `FIRST_LOG_STEP` on, each in two parts. */
export const logConstants = once(() => {
  const table: number[] = [];
  for (let k = FIRST_LOG_STEP; k <= 2 * FIRST_LOG_STEP + 2; k++)
    table.push(...cut(logarithm(BigInt(STEPS), BigInt(k)), [40]));
  const ln10 = 3n * logarithm(2n, 1n) + logarithm(5n, 4n);
  return { ln2: cut(logarithm(2n, 1n), [40]), log10e: cut((ONE * ONE) / ln10, [26]), table };
});

/** A full turn over STEPS, and for each multiple of it the sine, its tail, and the cosine. */
export const sineConstants = once(() => {
  const step = (2n * pi()) / BigInt(STEPS);
  const alternate = (first: number): bigint =>
    seriesOf(step).reduce((sum, term, n) => (n % 2 !== first ? sum : n % 4 === first ? sum + term : sum - term), 0n);
  const [cos, sin] = [alternate(0), alternate(1)];
  const quarter = [0n];
  for (let [s, c] = [sin, cos]; quarter.length < STEPS / 4;) {
    quarter.push(s);
    [s, c] = [times(s, cos) + times(c, sin), times(c, cos) - times(s, sin)];
  }
  const half = [...quarter, ONE, ...quarter.slice(1).reverse()];
  const sines = [...half, ...half.map((value) => -value)];
  const table = sines.flatMap((value, j) => [...withTail(value), toNumber(sines[(j + STEPS / 4) % STEPS])]);
  return { step: cut(step, [34, 64]), table };
});
