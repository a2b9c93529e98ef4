// The amplitude spectrum of a signal whose rows need not be evenly spaced.

const MAX_SAMPLES = 1 << 20;

/** Linear between the rows. The samples cover one period, so the last row is not among them. */
function resample(times: Float64Array, values: Float64Array, count: number): Float64Array {
  const step = (times[times.length - 1] - times[0]) / count;
  let row = 0;
  return Float64Array.from({ length: count }, (_, sample) => {
    const time = times[0] + sample * step;
    while (row < times.length - 2 && times[row + 1] <= time) row++;
    return values[row] + ((values[row + 1] - values[row]) * (time - times[row])) / (times[row + 1] - times[row]);
  });
}

/** Radix 2, in place. */
function fourierTransform(real: Float64Array, imaginary: Float64Array): void {
  const count = real.length;
  for (let i = 1, reversed = 0; i < count; i++) {
    let bit = count >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i >= reversed) continue;
    [real[i], real[reversed]] = [real[reversed], real[i]];
    [imaginary[i], imaginary[reversed]] = [imaginary[reversed], imaginary[i]];
  }
  for (let half = 1; half < count; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let even = k; even < count; even += 2 * half) {
        const odd = even + half;
        const turnedReal = real[odd] * cos - imaginary[odd] * sin;
        const turnedImaginary = real[odd] * sin + imaginary[odd] * cos;
        real[odd] = real[even] - turnedReal;
        imaginary[odd] = imaginary[even] - turnedImaginary;
        real[even] += turnedReal;
        imaginary[even] += turnedImaginary;
      }
    }
  }
}

/** Without the mean, under a Hann window, and scaled so that a sine shows its amplitude. Frequencies are in Hz. */
export function spectrumOf(
  times: Float64Array,
  values: Float64Array,
): { frequencies: Float64Array; amplitudes: Float64Array } {
  const duration = times[times.length - 1] - times[0];
  if (times.length < 4 || !(duration > 0)) return { frequencies: new Float64Array(0), amplitudes: new Float64Array(0) };
  const count = Math.min(MAX_SAMPLES, 2 ** Math.ceil(Math.log2(times.length - 1)));
  const samples = resample(times, values, count);
  const mean = samples.reduce((sum, value) => sum + value, 0) / count;
  const real = samples.map((value, sample) => (value - mean) * (1 - Math.cos((2 * Math.PI * sample) / count)));
  const imaginary = new Float64Array(count);
  fourierTransform(real, imaginary);
  // Above half the rate of the rows there is only what interpolation has made up.
  const length = Math.min(count, times.length - 1) >> 1;
  return {
    frequencies: Float64Array.from({ length }, (_, bin) => (bin + 1) / duration),
    amplitudes: Float64Array.from({ length }, (_, bin) => (2 * Math.hypot(real[bin + 1], imaginary[bin + 1])) / count),
  };
}
