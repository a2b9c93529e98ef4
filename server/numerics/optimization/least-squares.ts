// Nonlinear least squares within bounds, by Levenberg-Marquardt.
import { clamp, dot, norm, plus, type Vector } from './arrays';
import { jacobianColumns } from './derivatives';
import type { OptimizerOutcome, Unknowns } from './problem';
import { boundConstraints, solveQuadraticProgram } from './quadratic-program';

export interface LeastSquaresProblem extends Unknowns {
  residuals(x: Vector): Vector | undefined;
  /** The norm of the weighted data, and the relative error with which the model computes them. */
  readonly dataSize: number;
  readonly noise: number;
  readonly maxIterations: number;
  onIteration?(sumOfSquares: number): void;
}

export interface LeastSquaresFit {
  readonly outcome: OptimizerOutcome;
  readonly x: Vector;
  readonly residuals: Vector;
  /** Of the Jacobian at `x`. */
  readonly columns: readonly Vector[];
  readonly iterations: number;
}

const LEAST_DAMPING = 1e-13;
const GREATEST_DAMPING = 1e10;
/** With this damping, a step ignores the directions that only noise in the Jacobian suggests. */
const CAUTIOUS_DAMPING = 1e-8;
/** The gain that is left, as a share of the sum of squares: when to stop, and what is tolerable where no step helps. */
const NEGLIGIBLE_GAIN = 1e-13;
const TOLERABLE_GAIN = 1e-4;

/** The linearized problem, in unknowns that are multiplied by `weights`. */
class LinearModel {
  private readonly normal: Vector[];
  private readonly gradient: Vector;

  constructor(
    private readonly problem: LeastSquaresProblem,
    private readonly x: Vector,
    residuals: Vector,
    columns: readonly Vector[],
    private readonly weights: Vector,
  ) {
    this.normal = columns.map((a, i) => columns.map((b, j) => dot(a, b) / (weights[i] * weights[j])));
    this.gradient = columns.map((column, j) => dot(column, residuals) / weights[j]);
  }

  stepWith(damping: number): { x: Vector; gain: number } {
    const { x, weights, normal, gradient } = this;
    const { lower, upper, maxSteps } = this.problem;
    const bounds = boundConstraints(
      x.map((value, j) => Math.max(lower[j] - value, -maxSteps[j]) * weights[j]),
      x.map((value, j) => Math.min(upper[j] - value, maxSteps[j]) * weights[j]),
    );
    const damped = normal.map((row, i) => row.with(i, row[i] + damping));
    const solution = solveQuadraticProgram(damped, gradient, bounds);
    if (!solution) return { x, gain: Infinity };
    const { step } = solution;
    const curvature = normal.map((row) => dot(row, step));
    return {
      x: x.map((value, j) => clamp(value + step[j] / weights[j], lower[j], upper[j])),
      gain: -dot(step, plus(curvature, 2, gradient)),
    };
  }
}

/** A step that changes the fit by a fixed share, but is neither tiny beside the unknown nor beyond its typical size. */
function differenceSteps(problem: LeastSquaresProblem, x: Vector, columns: readonly Vector[]): number[] {
  return x.map((value, j) => {
    const telling = columns[j] ? problem.dataSize / norm(columns[j]) || Infinity : Infinity;
    return Math.cbrt(problem.noise) * Math.max(Math.abs(value), Math.min(problem.scales[j], telling));
  });
}

/** An unknown that the fit hardly feels would leap to where it is not felt at all, so its relative change counts too. */
function dampingWeights({ scales }: LeastSquaresProblem, x: Vector, columns: readonly Vector[]): number[] {
  const sizes = x.map((value, j) => Math.max(Math.abs(value), scales[j]));
  const strongest = Math.max(...columns.map((column, j) => norm(column) * sizes[j])) || 1;
  return columns.map((column, j) => Math.max(norm(column), (0.3 * strongest) / sizes[j]));
}

export function fitLeastSquares(problem: LeastSquaresProblem): LeastSquaresFit {
  let x = problem.start;
  let residuals = problem.residuals(x);
  let columns: readonly Vector[] = [];

  let damping = 1e-3;
  for (let iterations = 0; ; iterations++) {
    const found =
      residuals && jacobianColumns(problem.residuals, x, residuals, differenceSteps(problem, x, columns), problem);
    if (!residuals || !found) return { outcome: 'cannot-evaluate', x, residuals: residuals ?? [], columns, iterations };
    columns = found;
    const here = { x, residuals, columns, iterations };
    const cost = dot(residuals, residuals);
    problem.onIteration?.(cost);
    const weights = dampingWeights(problem, x, columns);
    const model = new LinearModel(problem, x, residuals, columns, weights);
    const noiseFloor = (10 * problem.noise * problem.dataSize) ** 2;
    if (model.stepWith(LEAST_DAMPING).gain <= NEGLIGIBLE_GAIN * cost + 1e-4 * noiseFloor)
      return { outcome: 'solved', ...here };
    if (iterations >= problem.maxIterations) return { outcome: 'iteration-limit', ...here };
    for (let rise = 2; ; rise *= 2) {
      const step = model.stepWith(damping);
      const trial = problem.residuals(step.x);
      const ratio = trial ? (cost - dot(trial, trial)) / step.gain : 0;
      if (ratio > 1e-3 && step.gain > NEGLIGIBLE_GAIN * cost) {
        [x, residuals] = [step.x, trial];
        damping = Math.max(LEAST_DAMPING, damping * Math.max(0.1, 1 - (2 * ratio - 1) ** 3));
        break;
      }
      damping *= rise;
      if (damping < GREATEST_DAMPING && step.gain > NEGLIGIBLE_GAIN * cost) continue;
      const tolerable = TOLERABLE_GAIN * cost + noiseFloor + 2 * Math.sqrt(cost * noiseFloor);
      return { outcome: model.stepWith(CAUTIOUS_DAMPING).gain <= tolerable ? 'solved' : 'stalled', ...here };
    }
  }
}
