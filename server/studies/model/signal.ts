import type { InputSignal } from '../../simulation/run';

/** An input through these points, which holds its first and last values outside them. Two equal times make a jump. */
export function signalThrough(
  times: readonly number[],
  values: readonly number[],
  shape: 'constant' | 'linear',
): InputSignal {
  return {
    breakpoints: times,
    valueAt(time, piece) {
      const last = Math.min(piece, values.length) - 1;
      if (shape === 'constant' || piece === 0 || piece >= values.length) return values[Math.max(0, last)];
      return values[last] + ((values[piece] - values[last]) * (time - times[last])) / (times[piece] - times[last]);
    },
  };
}
