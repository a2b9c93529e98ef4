export function allFinite(values: Float64Array): boolean {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += 0 * values[i];
  return sum === 0;
}

/** The root mean square of `values[i] * weights[i]`. */
export function weightedNorm(values: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < weights.length; i++) {
    const scaled = values[i] * weights[i];
    sum += scaled * scaled;
  }
  return Math.sqrt(sum / weights.length);
}

export function largestWeighted(values: Float64Array, weights: Float64Array): number {
  let position = 0;
  for (let i = 1, largest = Math.abs(values[0] * weights[0]); i < weights.length; i++) {
    if (Math.abs(values[i] * weights[i]) <= largest) continue;
    largest = Math.abs(values[i] * weights[i]);
    position = i;
  }
  return position;
}

/** `target += factor * source` */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** `TypedArray.set` calls into the engine, which costs more than a short loop. */
export function copy(target: Float64Array, source: Float64Array): void {
  if (source.length > 32) target.set(source);
  else for (let i = 0; i < source.length; i++) target[i] = source[i];
}

/** A number between 0.5 and 1.5 that follows no pattern which a model is likely to share. */
export function irregular(index: number): number {
  return 0.5 + (Math.imul(index + 1, 0x9e3779b1) >>> 8) / 2 ** 24;
}
