import { type ExternalLibrary, type Numbers, pure } from './definition';

interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

const zeros = (length: number): ComplexVector => ({ re: new Float64Array(length), im: new Float64Array(length) });

/** The Cooley-Tukey transform in place, for a length that is a power of two. */
function transformInPlace({ re, im }: ComplexVector): void {
  const size = re.length;
  for (let i = 1, reversed = 0; i < size; i++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
    if (i < reversed) [re[i], im[i], re[reversed], im[reversed]] = [re[reversed], im[reversed], re[i], im[i]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let even = k, odd = k + half; even < size; even += 2 * half, odd += 2 * half) {
        const turnedRe = cos * re[odd] - sin * im[odd];
        const turnedIm = cos * im[odd] + sin * re[odd];
        re[odd] = re[even] - turnedRe;
        im[odd] = im[even] - turnedIm;
        re[even] += turnedRe;
        im[even] += turnedIm;
      }
    }
  }
}

/** Multiplies the start of `target` by `factor`, element by element. */
function multiply(target: ComplexVector, factor: ComplexVector): void {
  factor.re.forEach((re, i) => {
    const product = target.re[i] * re - target.im[i] * factor.im[i];
    target.im[i] = target.re[i] * factor.im[i] + target.im[i] * re;
    target.re[i] = product;
  });
}

/** The discrete Fourier transform of any length, by Bluestein's convolution with a chirp. */
function fourierTransform(samples: readonly number[]): ComplexVector {
  const count = samples.length;
  const size = 2 ** Math.ceil(Math.log2(2 * count));
  const [chirp, kernel, signal] = [zeros(count), zeros(size), zeros(size)];
  for (let k = 0; k < count; k++) {
    const angle = (Math.PI * ((k * k) % (2 * count))) / count;
    kernel.re[k] = kernel.re[(size - k) % size] = chirp.re[k] = Math.cos(angle);
    kernel.im[k] = kernel.im[(size - k) % size] = Math.sin(angle);
    chirp.im[k] = -Math.sin(angle);
    signal.re[k] = samples[k] / size;
  }
  multiply(signal, chirp);
  transformInPlace(signal);
  transformInPlace(kernel);
  multiply(signal, kernel);
  // With its parts exchanged, the same transform is the inverse one.
  transformInPlace({ re: signal.im, im: signal.re });
  multiply(signal, chirp);
  return signal;
}

const Info = { done: 0, oddLength: 1, empty: 3 } as const;

export const FFT_FUNCTIONS: ExternalLibrary = {
  ModelicaFFT_kiss_fftr: pure(
    ([samples, count, , , amplitudes, phases]: [Numbers, number, Numbers, number, Numbers, Numbers]) => {
      if (count % 2 !== 0) return Info.oddLength;
      if (count === 0) return Info.empty;
      const { re, im } = fourierTransform(samples.data);
      const frequencies = count / 2 + 1;
      im[0] = im[count / 2] = 0;
      for (let k = 0; k < frequencies; k++) {
        amplitudes.data[k] = Math.hypot(re[k], im[k]) / frequencies;
        phases.data[k] = Math.atan2(im[k], re[k]);
      }
      return Info.done;
    },
  ),
};
