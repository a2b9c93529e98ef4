// Ordinary kriging with a Gaussian correlation, whose length in each direction is chosen by maximum likelihood.
import { cholesky, dot, plus, type Rows, solveLower, solveLowerTransposed, sum } from '../optimization/arrays';
import { tabulate, unitVector, type Vector } from '../optimization/arrays';
import { searchSimplex } from '../optimization/nelder-mead';

/** Predicts `mean + Σ weights[i] * exp(-Σ rates[k] * (x[k] - points[i][k])²)`. */
export interface KrigingModel {
  readonly mean: number;
  readonly rates: Vector;
  readonly weights: Vector;
  /** What the model predicts for each sample when it is fitted, with the same rates, to the others. */
  readonly leftOut: number[];
}

/** Decimal logarithms, for points in the unit cube. The nugget is the share of the variance that counts as noise. */
const RATES = { least: -3, greatest: 3 };
const NUGGET = { least: -11, greatest: 0 };
/** The likelihood takes cubic time, so it is judged on at most so many samples. */
const MAX_TUNING_SAMPLES = 150;
const ITERATIONS_PER_DIRECTION = 60;

function factorCorrelations(points: Rows, rates: Vector, nugget: number): number[][] | undefined {
  const correlation = (a: Vector, b: Vector): number =>
    Math.exp(-rates.reduce((total, rate, k) => total + rate * (a[k] - b[k]) ** 2, 0));
  return cholesky(points.map((a, i) => tabulate(i + 1, (j) => (i === j ? 1 + nugget : correlation(a, points[j])))));
}

/** The mean by generalized least squares, with the ones and the deviations from it times L⁻¹. */
function whiten(factor: Rows, values: Vector): { mean: number; ones: Vector; deviations: Vector } {
  const ones = solveLower(factor, new Array(values.length).fill(1));
  const whitened = solveLower(factor, values);
  const mean = dot(ones, whitened) / dot(ones, ones);
  return { mean, ones, deviations: plus(whitened, -mean, ones) };
}

/** The rates, then the nugget. */
function tune(points: Rows, values: Vector, checkpoint?: () => void): number[] {
  const size = points[0].length;
  const powers = (logs: Vector): number[] => logs.map((log) => 10 ** log);
  const cost = (logs: Vector): number => {
    checkpoint?.();
    const factor = factorCorrelations(points, powers(logs.slice(0, size)), 10 ** logs[size]);
    if (!factor) return Infinity;
    const { deviations } = whiten(factor, values);
    return (
      values.length * Math.log(dot(deviations, deviations) + 1e-300) + 2 * sum(factor.map((row, i) => Math.log(row[i])))
    );
  };
  const each = (rate: number, nugget: number): number[] => [...tabulate(size, () => rate), nugget];
  const guesses = [-1, 0, 1, 2].flatMap((rate) => [each(rate, -9), each(rate, -3)]);
  const costs = guesses.map(cost);
  let iterations = 0;
  const { x } = searchSimplex({
    start: guesses[costs.indexOf(Math.min(...costs))],
    lower: each(RATES.least, NUGGET.least),
    upper: each(RATES.greatest, NUGGET.greatest),
    scales: each(3, 8),
    accuracy: 3e-3,
    cost,
    proceed: () => ++iterations < ITERATIONS_PER_DIRECTION * (size + 1),
  });
  return powers(x);
}

/** `points` lie in the unit cube. */
export function fitKriging(points: Rows, values: Vector, checkpoint?: () => void): KrigingModel {
  const count = points.length;
  // Multiples of the golden ratio spread the choice evenly, without falling in step with a grid.
  const place = (i: number): number => (i * 0.6180339887498949) % 1;
  const chosen = [...points.keys()].sort((a, b) => place(a) - place(b)).slice(0, MAX_TUNING_SAMPLES);
  const pick = <T>(items: readonly T[]): T[] => chosen.map((i) => items[i]);
  const rates = tune(pick(points), pick(values), checkpoint);
  let factor: Rows | undefined;
  for (let nugget = rates.pop()!; !factor; nugget *= 10) factor = factorCorrelations(points, rates, nugget);
  const { mean, ones, deviations } = whiten(factor, values);
  const weights = solveLowerTransposed(factor, deviations);
  // Leaving one out needs no new fit: its error is its weight over its entry of the bordered inverse (Dubrule, 1983).
  const leftOut = values.map((value, i) => {
    checkpoint?.();
    const column = solveLower(factor, unitVector(count, i));
    return value - weights[i] / (dot(column, column) - dot(column, ones) ** 2 / dot(ones, ones));
  });
  return { mean, rates, weights, leftOut };
}
