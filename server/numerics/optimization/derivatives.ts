// Derivatives of functions that are known only by their values, which are undefined where they cannot be computed.
import { largest, plus, type Vector } from './arrays';

export type Curve = (offset: number) => Vector | undefined;

export interface Room {
  /** How far the argument may move down and up. */
  readonly below: number;
  readonly above: number;
}

/** A difference of second order: central, or one-sided at a bound and where one side has no value. */
export function slopeOf(curve: Curve, value: Vector, step: number, { below, above }: Room): number[] | undefined {
  const h = Math.min(step, Math.max(below, above) / 2);
  if (h === 0) return value.map(() => 0);
  const up = above >= h ? curve(h) : undefined;
  const down = below >= h ? curve(-h) : undefined;
  if (up && down) return up.map((each, i) => (each - down[i]) / (2 * h));
  const [near, side] = up ? [up, h] : [down, -h];
  if (!near) return undefined;
  const far = (side > 0 ? above : below) >= 2 * h ? curve(2 * side) : undefined;
  return near.map((each, i) => (far ? (4 * (each - value[i]) - (far[i] - value[i])) / 2 : each - value[i]) / side);
}

/** One column for each unknown. */
export function jacobianColumns(
  evaluate: (x: Vector) => Vector | undefined,
  x: Vector,
  value: Vector,
  steps: Vector,
  { lower, upper }: { readonly lower: Vector; readonly upper: Vector },
): number[][] | undefined {
  const columns: number[][] = [];
  for (let j = 0; j < x.length; j++) {
    const room = { below: x[j] - lower[j], above: upper[j] - x[j] };
    const column = slopeOf((offset) => evaluate(x.with(j, x[j] + offset)), value, steps[j], room);
    if (!column) return undefined;
    columns.push(column);
  }
  return columns;
}

export interface Slopes {
  readonly slopes: number[];
  readonly errors: number[];
}

const STEP_RATIO = 3;
const MAX_LEVELS = 9;

/**
 * Shrinks the step and extrapolates (Richardson) until `isAccurate`, or until noise takes over. Each component keeps
 * the estimate that agreed best with the one before it, and that disagreement is its error.
 */
export function refinedSlopeOf(
  curve: Curve,
  value: Vector,
  firstStep: number,
  room: Room,
  isAccurate: (best: Slopes) => boolean,
): Slopes | undefined {
  const best: Slopes = { slopes: value.map(() => NaN), errors: value.map(() => Infinity) };
  let step = Math.min(firstStep, Math.max(room.below, room.above) / 2);
  let coarse: number[] | undefined;
  let lastEstimate: number[] | undefined;
  for (let level = 0, idleLevels = 0; level < MAX_LEVELS && idleLevels < 2; level++, step /= STEP_RATIO) {
    const fine = slopeOf(curve, value, step, room);
    const estimate = fine && coarse && plus(fine, 1 / (STEP_RATIO ** 2 - 1), plus(fine, -1, coarse));
    const rival = lastEstimate ?? fine;
    idleLevels = largest(best.errors) < Infinity ? idleLevels + 1 : 0;
    estimate?.forEach((slope, i) => {
      const error = Math.abs(slope - rival![i]);
      if (error < best.errors[i] / 2) idleLevels = 0;
      if (error < best.errors[i]) [best.slopes[i], best.errors[i]] = [slope, error];
    });
    if (estimate && isAccurate(best)) break;
    [coarse, lastEstimate] = [fine, estimate];
  }
  return largest(best.errors) < Infinity ? best : undefined;
}
