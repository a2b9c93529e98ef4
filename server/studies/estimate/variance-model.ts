// The errors of each measured variable are normal, with the variance `factor * |measurement| ^ power / weight`.
import { largest, sum, type Vector } from '../../numerics/optimization/arrays';
import type { Observation } from './experiment';

export interface Variances {
  readonly byVariable: Record<string, { factor: number; power: number }>;
  /** The inverse of each observation's variance. */
  readonly weights: number[];
  readonly logLikelihood: number;
}

/** A smaller measurement counts as this share of the largest, or a zero would have no variance at all. */
const LEAST_SHARE = 1e-3;
/** Even an exact fit keeps an error of this share of the measurements. */
const LEAST_ERROR = 1e-12;

/** The most likely variances for these errors. Without `fixedPower`, each variable gets its own, between 0 and 2. */
export function estimateVariances(
  observations: readonly Observation[],
  errors: Vector,
  fixedPower?: number,
): Variances {
  const weights = observations.map(() => 0);
  const byVariable = [...new Set(observations.map(({ variable }) => variable))].map((name) => {
    const own = [...observations.keys()].filter((i) => observations[i].variable === name);
    const most = largest(own.map((i) => observations[i].value)) || 1;
    const logSizes = own.map((i) => Math.log(Math.max(Math.abs(observations[i].value), LEAST_SHARE * most)));
    const squares = (power: number): number[] =>
      own.map(
        (i, k) =>
          observations[i].weight * (errors[i] ** 2 + (LEAST_ERROR * most) ** 2) * Math.exp(-power * logSizes[k]),
      );
    // With the best factor put in, the cost is convex in the power, so the sign of its slope finds the least.
    const isRising = (power: number): boolean => {
      const terms = squares(power);
      return sum(logSizes) / own.length >= sum(terms.map((term, k) => term * logSizes[k])) / sum(terms);
    };
    let [low, high] = isRising(0) ? [0, 0] : isRising(2) ? [0, 2] : [2, 2];
    while (fixedPower === undefined && high - low > 1e-9)
      [low, high] = isRising((low + high) / 2) ? [low, (low + high) / 2] : [(low + high) / 2, high];
    const power = fixedPower ?? low;
    const factor = sum(squares(power)) / own.length;
    own.forEach((i, k) => (weights[i] = observations[i].weight / (factor * Math.exp(power * logSizes[k]))));
    return [name, { factor, power }] as const;
  });
  const logLikelihood =
    -0.5 * sum(weights.map((weight, i) => Math.log((2 * Math.PI) / weight) + weight * errors[i] ** 2));
  return { byVariable: Object.fromEntries(byVariable), weights, logLikelihood };
}
