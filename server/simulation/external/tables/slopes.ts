// The slopes that make a cubic Hermite spline of each kind, from the secants between a table's points.
import { Smoothness } from './axis';

export function secantsOf(xs: Float64Array, ys: ArrayLike<number>): Float64Array {
  return Float64Array.from({ length: xs.length - 1 }, (_, i) => (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i]));
}

/** Akima's end condition: beyond the ends, the secants go on changing as the outermost two do. */
export function extendedAt(secants: ArrayLike<number>, i: number): number {
  const last = secants.length - 1;
  if (last <= 0) return secants[0] ?? 0;
  if (i < 0) return secants[0] + i * (secants[1] - secants[0]);
  return i > last ? secants[last] + (i - last) * (secants[last] - secants[last - 1]) : secants[i];
}

/** The share of the secant after point `i` in Akima's slope there; the secant before it has the rest. */
export function akimaShare(secants: Float64Array, i: number, isModified = false): number {
  const unevenness = (from: number): number => {
    const [a, b] = [extendedAt(secants, from), extendedAt(secants, from + 1)];
    return Math.abs(b - a) + (isModified ? Math.abs(a + b) / 2 : 0);
  };
  const [before, after] = [unevenness(i - 2), unevenness(i)];
  return before + after > 0 ? before / (before + after) : 0.5;
}

export function blendAt(secants: ArrayLike<number>, i: number, share: number): number {
  return (1 - share) * extendedAt(secants, i - 1) + share * extendedAt(secants, i);
}

export function splineSlopes(xs: Float64Array, ys: Float64Array, smoothness: number): Float64Array {
  const secants = secantsOf(xs, ys);
  if (smoothness === Smoothness.akima || smoothness === Smoothness.modifiedAkima) {
    return xs.map((_, i) => blendAt(secants, i, akimaShare(secants, i, smoothness === Smoothness.modifiedAkima)));
  }
  return xs.map((x, i) => {
    if (i === 0 || i === secants.length) return secants[Math.max(i - 1, 0)];
    const [before, after] = [secants[i - 1], secants[i]];
    const [widthBefore, widthAfter] = [x - xs[i - 1], xs[i + 1] - x];
    const span = widthBefore + widthAfter;
    if (before * after <= 0) return 0;
    if (smoothness === Smoothness.fritschButland) {
      return (3 * span) / ((span + widthAfter) / before + (span + widthBefore) / after);
    }
    const parabola = (before * widthAfter + after * widthBefore) / span;
    return Math.sign(before) * Math.min(Math.abs(parabola), 2 * Math.abs(before), 2 * Math.abs(after));
  });
}
