// The simplex method of Nelder and Mead, with Gao and Han's coefficients, and constraints by an augmented Lagrangian.
import { clamp, largest, plus, sum, type Vector } from './arrays';
import { jacobianColumns } from './derivatives';
import { type ConstrainedProblem, type OptimizerOutcome, type Optimum, RUNAWAY, type Unknowns } from './problem';
import { violationsOf } from './problem';

const FIRST_SIZE = 0.2;
const FEASIBILITY = 1e-6;
const MAX_ROUNDS = 30;

export interface SimplexSearch extends Omit<Unknowns, 'maxSteps'> {
  /** Infinite where there is no value. */
  cost(x: Vector): number;
  /** The size of the last simplex, as a share of the scales. */
  readonly accuracy: number;
  /** Called before each iteration; false ends the search. */
  proceed(best: Vector): boolean;
}

interface Vertex {
  readonly x: Vector;
  readonly cost: number;
}

/** A simplex can collapse before it arrives, so the search starts again until that moves it no further. */
export function searchSimplex(search: SimplexSearch): { x: Vector; hasConverged: boolean } {
  for (let x = search.start, cost = Infinity; ;) {
    const { best, hasConverged } = shrinkSimplex(search, x);
    const isStill = !(best.cost < cost - search.accuracy ** 2 * Math.abs(best.cost));
    if (!hasConverged || isStill || distance(search, best.x, x) <= 10 * search.accuracy)
      return { x: best.x, hasConverged };
    ({ x, cost } = best);
  }
}

function distance({ scales }: SimplexSearch, a: Vector, b: Vector): number {
  return largest(a.map((value, j) => (value - b[j]) / Math.max(scales[j], Math.abs(value))));
}

function shrinkSimplex(search: SimplexSearch, start: Vector): { best: Vertex; hasConverged: boolean } {
  const { lower, upper, scales } = search;
  const size = Math.max(2, start.length);
  const vertexAt = (target: Vector): Vertex => {
    const x = target.map((value, j) => clamp(value, lower[j], upper[j]));
    return { x, cost: search.cost(x) };
  };
  const shifted = (value: number, j: number): Vertex =>
    vertexAt(start.with(j, value + (upper[j] - value >= value - lower[j] ? 1 : -1) * FIRST_SIZE * scales[j]));
  let simplex = [vertexAt(start), ...start.map(shifted)];
  for (;;) {
    simplex.sort((a, b) => a.cost - b.cost || 0);
    const [best, worst] = [simplex[0], simplex.at(-1)!];
    if (simplex.every(({ x }) => distance(search, x, best.x) <= search.accuracy)) return { best, hasConverged: true };
    if (!search.proceed(best.x)) return { best, hasConverged: false };
    const others = simplex.slice(0, -1);
    const centre = start.map((_, j) => sum(others.map(({ x }) => x[j])) / others.length);
    const along = (share: number): Vertex => vertexAt(plus(centre, share, plus(centre, -1, worst.x)));
    const reflected = along(1);
    if (reflected.cost < others.at(-1)!.cost) {
      const expanded = reflected.cost < best.cost ? along(1 + 2 / size) : reflected;
      simplex = [...others, expanded.cost < reflected.cost ? expanded : reflected];
      continue;
    }
    const contracted = along((reflected.cost < worst.cost ? 1 : -1) * (0.75 - 0.5 / size));
    simplex =
      contracted.cost < Math.min(reflected.cost, worst.cost)
        ? [...others, contracted]
        : [best, ...simplex.slice(1).map(({ x }) => vertexAt(plus(x, 1 / size, plus(best.x, -1, x))))];
  }
}

export function minimizeByNelderMead(problem: ConstrainedProblem): Optimum {
  const { constraints, scales } = problem;
  let x = problem.start;
  let values = problem.evaluate(x);
  let multipliers = constraints.map(() => 0);
  const wideSteps = scales.map((scale) => FIRST_SIZE * scale);
  const slopes = values && jacobianColumns(problem.evaluate, x, values, wideSteps, problem);
  const sizes = (values ?? []).map((value, i) => {
    const typical = largest(slopes?.map((column, j) => column[i] * scales[j]) ?? []);
    return constraints[i - 1]?.reference ?? (typical || Math.abs(value) || 1);
  });
  const scaled = (raw: Vector): number[] => raw.map((value, i) => value / sizes[i]);
  const violationOf = (raw: Vector): number => largest(violationsOf(problem, scaled(raw)));
  const feasibility = Math.max(FEASIBILITY, 100 * problem.noise);
  let [iterations, price] = [0, 10];
  const nextMultipliers = (raw: Vector): number[] =>
    constraints.map(({ isEquality }, i) =>
      Math.max(isEquality ? -Infinity : 0, multipliers[i] - (price * raw[i + 1]) / sizes[i + 1]),
    );
  const cost = (trial: Vector): number => {
    const raw = problem.evaluate(trial);
    return raw ? raw[0] / sizes[0] + sum(nextMultipliers(raw).map((value) => value ** 2)) / (2 * price) : Infinity;
  };
  const isRunaway = (best: Vector): boolean => best.some((value, j) => Math.abs(value) > RUNAWAY * scales[j]);
  const proceed = (best: Vector): boolean => {
    const raw = iterations % (10 * x.length) === 0 && problem.evaluate(best);
    if (raw) problem.onIteration?.(raw[0], violationOf(raw));
    return ++iterations <= problem.maxIterations && !isRunaway(best);
  };

  let outcome: OptimizerOutcome = values ? 'infeasible' : 'cannot-evaluate';
  for (let round = 0; values && round < MAX_ROUNDS && outcome === 'infeasible' && price < 1e10; round++) {
    const found = searchSimplex({ ...problem, start: x, cost, accuracy: 1e-8, proceed });
    x = found.x;
    values = problem.evaluate(x) ?? values;
    const next = nextMultipliers(values);
    const change = largest(plus(next, -1, multipliers)) / price;
    if (!found.hasConverged) outcome = isRunaway(x) ? 'unbounded' : 'iteration-limit';
    else if (change <= feasibility) outcome = 'solved';
    multipliers = next;
    if (change > 0.1 ** (round + 1)) price *= 5;
  }
  const unscaled = multipliers.map((multiplier, i) => (multiplier * sizes[0]) / sizes[i + 1]);
  return {
    outcome,
    x,
    values: values ?? [],
    multipliers: unscaled,
    boundMultipliers:
      values && outcome === 'solved' ? boundMultipliersAt(problem, x, values, unscaled) : x.map(() => 0),
    tolerances: sizes.slice(1).map((size) => size * feasibility),
  };
}

function boundMultipliersAt(problem: ConstrainedProblem, x: Vector, values: Vector, multipliers: Vector): number[] {
  const steps = problem.scales.map((scale) => Math.cbrt(problem.noise) * scale);
  const columns = jacobianColumns(problem.evaluate, x, values, steps, problem);
  return x.map((value, j) => {
    const isHeld = Math.min(value - problem.lower[j], problem.upper[j] - value) <= FEASIBILITY * problem.scales[j];
    return isHeld && columns ? columns[j].reduce((rest, slope, i) => rest - multipliers[i - 1] * slope) : 0;
  });
}
