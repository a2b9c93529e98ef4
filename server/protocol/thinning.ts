// Fewer points that draw the same picture.

/** The first position in ascending `values` that holds more than `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rows from `start` to before `end`. */
export interface RowSpan {
  readonly start: number;
  readonly end: number;
}

/** The rows in a window, and one more on each side so that a line reaches the edge. */
export function rowsWithin(times: ArrayLike<number>, window?: readonly [number, number]): RowSpan {
  if (!window) return { start: 0, end: times.length };
  let start = countUpTo(times, window[0]);
  while (start > 0 && times[start - 1] === window[0]) start--;
  return { start: Math.max(0, start - 1), end: Math.min(times.length, countUpTo(times, window[1]) + 1) };
}

/**
 * The rows to draw. The span is cut into buckets of equal width along ascending `positions`, and each keeps its first
 * and last row, the lowest and highest of each column, and both sides of its largest jump.
 */
export function thinnedRows(
  positions: ArrayLike<number>,
  columns: readonly ArrayLike<number>[],
  buckets: number,
  { start, end }: RowSpan = rowsWithin(positions),
): number[] {
  if (end - start <= 4 * buckets) return Array.from({ length: end - start }, (_, offset) => start + offset);
  const rows = [start];
  // The outer rows may lie far outside the window, so they do not set the width.
  const origin = positions[start + 1];
  const width = (positions[end - 2] - origin) / buckets;
  for (let first = start + 1, bucket = 1; first < end - 1; bucket++) {
    const after = bucket >= buckets ? end - 1 : Math.min(end - 1, countUpTo(positions, origin + bucket * width));
    if (after <= first) continue;
    const kept = new Set([first, after - 1]);
    for (const column of columns) for (const row of notableRows(positions, column, first, after)) kept.add(row);
    rows.push(...[...kept].sort((a, b) => a - b));
    first = after;
  }
  rows.push(end - 1);
  return rows;
}

function notableRows(positions: ArrayLike<number>, values: ArrayLike<number>, first: number, after: number): number[] {
  let [lowest, highest, jump, jumpSize] = [first, first, first, 0];
  for (let row = first + 1; row < after; row++) {
    const value = values[row];
    if (value < values[lowest] || Number.isNaN(values[lowest])) lowest = row;
    if (value > values[highest] || Number.isNaN(values[highest])) highest = row;
    if (positions[row] === positions[row - 1] && Math.abs(value - values[row - 1]) > jumpSize) {
      jumpSize = Math.abs(value - values[row - 1]);
      jump = row;
    }
  }
  return jumpSize > 0 ? [lowest, highest, jump - 1, jump] : [lowest, highest];
}

export function pickRows(values: ArrayLike<number>, rows: readonly number[]): Float64Array {
  return Float64Array.from(rows, (row) => values[row]);
}

/** A curve over time, with at most about six points for each of `buckets`. */
export function thinCurve(
  times: ArrayLike<number>,
  values: ArrayLike<number>,
  buckets: number,
  window?: readonly [number, number],
): { x: Float64Array; y: Float64Array } {
  const rows = thinnedRows(times, [values], buckets, rowsWithin(times, window));
  return { x: pickRows(times, rows), y: pickRows(values, rows) };
}
