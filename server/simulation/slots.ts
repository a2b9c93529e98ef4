export function gather(slots: Float64Array, positions: Int32Array, values: Float64Array): void {
  for (let i = 0; i < positions.length; i++) values[i] = slots[positions[i]];
}

export function scatter(slots: Float64Array, positions: Int32Array, values: Float64Array): void {
  for (let i = 0; i < positions.length; i++) slots[positions[i]] = values[i];
}

/** Reads nominal values, as positive sizes. */
export function gatherNominals(slots: Float64Array, positions: Int32Array, values: Float64Array): void {
  for (let i = 0; i < positions.length; i++) values[i] = Math.abs(slots[positions[i]]) || 1;
}

export function areFinite(values: Float64Array, start = 0, end = values.length): boolean {
  // Zero times an infinity or NaN is NaN, and one test at the end is quicker than one for each value.
  let sum = 0;
  for (let i = start; i < end; i++) sum += 0 * values[i];
  return sum === 0;
}
