// Sequential quadratic programming, with Powell's damped BFGS update and a line search on the l1 penalty function.
// It works on unknowns, objective and constraints that are scaled to sizes near 1.
import { clamp, dot, largest, plus, scaledIdentity, sum, transposed, unitVector, type Vector } from './arrays';
import { jacobianColumns } from './derivatives';
import { type ConstrainedProblem, type OptimizerOutcome, type Optimum, RUNAWAY, violationsOf } from './problem';
import { boundConstraints, type LinearConstraint, solveQuadraticProgram } from './quadratic-program';

const LEAST_FEASIBILITY = 1e-8;
/** The gradient of the Lagrangian at a solution, as a share of the objective's typical gradient. */
const STATIONARITY = 1e-4;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 25;
const MAX_RESTARTS = 4;
/** The price of leaving constraints unmet, where their linearizations cannot all be met. */
const RELAXATION_PRICE = 1e6;

interface Point {
  readonly x: Vector;
  /** Objective and constraints. */
  readonly values: Vector;
}

interface Direction {
  readonly step: Vector;
  /** For the constraints, then for the lower and upper bound of each unknown. */
  readonly multipliers: Vector;
  /** The share of the violations that the step removes, to first order. */
  readonly repair: number;
}

class Sqp {
  private readonly lower: Vector;
  private readonly upper: Vector;
  private readonly feasibility: number;
  private sizes: Vector;
  private point: Point;
  /** A row for each value. */
  private gradients: readonly Vector[] = [];
  private hessian: number[][];
  private penalties: Vector;
  private multipliers: Vector;

  constructor(private readonly problem: ConstrainedProblem) {
    const { start, lower, upper, scales, constraints } = problem;
    const scaled = (x: Vector): number[] => x.map((value, j) => value / scales[j]);
    [this.lower, this.upper] = [scaled(lower), scaled(upper)];
    this.feasibility = Math.max(LEAST_FEASIBILITY, 100 * problem.noise);
    this.sizes = [1, ...constraints.map(() => 1)];
    this.point = { x: scaled(start), values: [] };
    this.hessian = scaledIdentity(start.length, 1);
    this.penalties = constraints.map(() => 0);
    this.multipliers = new Array(constraints.length + 2 * start.length).fill(0);
  }

  solve(): Optimum {
    const outcome = this.begin() ? this.iterate() : 'cannot-evaluate';
    const { sizes, multipliers, problem } = this;
    const count = problem.constraints.length;
    return {
      outcome,
      x: this.unscaled(this.point.x),
      values: this.point.values.map((value, i) => value * sizes[i]),
      multipliers: problem.constraints.map((_, i) => (multipliers[i] * sizes[0]) / sizes[i + 1]),
      boundMultipliers: problem.scales.map(
        (scale, j) => ((multipliers[count + 2 * j] - multipliers[count + 2 * j + 1]) * sizes[0]) / scale,
      ),
      tolerances: sizes.slice(1).map((size) => size * this.feasibility),
    };
  }

  /** A look at a second point gives a size to what is flat at the start. */
  private begin(): boolean {
    const first = this.evaluate(this.point.x);
    if (!first || !this.moveTo(first)) return false;
    const aside = this.evaluate(first.x.map((value, j) => value + (value + 0.1 <= this.upper[j] ? 0.1 : -0.1)));
    const sizes = first.values.map((value, i) => {
      const typical = Math.max(largest(this.gradients[i]), Math.abs((aside?.values[i] ?? value) - value));
      return this.problem.constraints[i - 1]?.reference ?? (Math.max(typical, 1e-3 * Math.abs(value)) || 1);
    });
    this.sizes = sizes;
    this.point = { x: first.x, values: first.values.map((value, i) => value / sizes[i]) };
    this.gradients = this.gradients.map((row, i) => row.map((value) => value / sizes[i]));
    return true;
  }

  /** Where progress ends, the Hessian may be at fault, so only a restart that gains nothing ends the search. */
  private iterate(): OptimizerOutcome {
    const { problem } = this;
    let [restarts, valuesAtRestart] = [0, this.point.values.map(() => Infinity)];
    for (let iteration = 0; iteration < problem.maxIterations; iteration++) {
      const { x, values } = this.point;
      const violation = largest(violationsOf(problem, values));
      problem.onIteration?.(values[0] * this.sizes[0], violation);
      if (largest(x) > RUNAWAY) return 'unbounded';
      const direction = this.findDirection();
      if (direction) this.multipliers = direction.multipliers;
      const next = direction && this.searchLine(direction);
      if (next) {
        const before = this.lagrangianGradient();
        if (!this.moveTo(next)) return 'cannot-evaluate';
        this.updateHessian(plus(next.x, -1, x), plus(this.lagrangianGradient(), -1, before));
        continue;
      }
      const hasGained = Math.abs(values[0] - valuesAtRestart[0]) > this.feasibility * Math.abs(values[0]);
      const verdict = this.verdict(violation);
      if (++restarts > MAX_RESTARTS || (!hasGained && (verdict === 'solved' || restarts > 2))) return verdict;
      valuesAtRestart = [...values];
      this.hessian = scaledIdentity(x.length, clamp(largest(this.gradients[0]), 1e-10, 1e10));
    }
    return 'iteration-limit';
  }

  private verdict(violation: number): OptimizerOutcome {
    if (violation > this.feasibility) return 'infeasible';
    const count = this.problem.constraints.length;
    const rest = this.lagrangianGradient().map((value, j) => {
      const isHeld = value > 0 ? this.point.x[j] <= this.lower[j] : this.point.x[j] >= this.upper[j];
      return isHeld ? 0 : value;
    });
    const slack = this.multipliers.slice(0, count).map((multiplier, i) => multiplier * this.point.values[i + 1]);
    const allowed = Math.max(STATIONARITY, 10 * Math.sqrt(this.problem.noise));
    return largest([...rest, ...slack]) <= allowed * Math.max(1, largest(this.gradients[0])) ? 'solved' : 'stalled';
  }

  private findDirection(values = this.point.values): Direction | undefined {
    const { problem, gradients, hessian } = this;
    const { x } = this.point;
    const reach = problem.maxSteps.map((step, j) => Math.min(step / problem.scales[j], 10 * (1 + Math.abs(x[j]))));
    const linearized = problem.constraints.map(({ isEquality }, i) => ({
      normal: gradients[i + 1],
      offset: values[i + 1],
      isEquality,
    }));
    const bounds = boundConstraints(
      x.map((value, j) => Math.max(this.lower[j] - value, -reach[j])),
      x.map((value, j) => Math.min(this.upper[j] - value, reach[j])),
    );
    const solution = solveQuadraticProgram(hessian, gradients[0], [...linearized, ...bounds]);
    return solution ? { ...solution, repair: 1 } : this.findRelaxedDirection([...linearized, ...bounds]);
  }

  /** One more unknown says which share of each violation may stay. */
  private findRelaxedDirection(constraints: readonly LinearConstraint[]): Direction | undefined {
    const size = this.point.x.length;
    const relaxed = constraints.map(({ normal, offset, isEquality }) => {
      return { normal: [...normal, isEquality || offset < 0 ? -offset : 0], offset, isEquality };
    });
    const hessian = [...this.hessian.map((row) => [...row, 0]), unitVector(size + 1, size, RELAXATION_PRICE)];
    const solution = solveQuadraticProgram(hessian, [...this.gradients[0], 0], relaxed);
    if (!solution) return undefined;
    // The multipliers of a relaxed problem mostly reflect its price, and would spoil the Hessian.
    const limit = 10 * Math.max(1, largest(this.multipliers), largest(this.gradients[0]));
    const shrink = Math.min(1, Math.min(limit, RELAXATION_PRICE) / largest(solution.multipliers));
    const multipliers = solution.multipliers.map((value) => value * shrink);
    return { step: solution.step.slice(0, size), multipliers, repair: 1 - solution.step[size] };
  }

  private searchLine({ step, multipliers, repair }: Direction): Point | undefined {
    const { problem, point } = this;
    const shortest = (1e-2 * this.feasibility) / largest(step.map((value, j) => value / (1 + Math.abs(point.x[j]))));
    this.penalties = this.penalties.map((penalty, i) => {
      const needed = 1.5 * Math.abs(multipliers[i]) + 1e-6;
      return Math.max(needed, (penalty + needed) / 2);
    });
    const penaltyOf = ({ values }: Point): number => dot(this.penalties, violationsOf(problem, values));
    const riseOf = (trial: Point): number => trial.values[0] - point.values[0] + penaltyOf(trial) - penaltyOf(point);
    // A step that repairs constraints must count as progress, whatever it costs the objective.
    const [cost, gain] = [dot(this.gradients[0], step), repair * penaltyOf(point)];
    if (repair < 1 && gain > 0 && 2 * cost > gain)
      this.penalties = this.penalties.map((penalty) => (2 * cost * penalty) / gain);
    const slope = cost - repair * penaltyOf(point);
    const isFeasible = sum(violationsOf(problem, point.values)) <= this.feasibility;
    if (!(slope < (isFeasible ? -problem.noise * Math.abs(point.values[0]) : 0))) return undefined;
    for (let count = 0, share = 1; count < MAX_BACKTRACKS && share > shortest; count++) {
      const trial = this.evaluate(plus(point.x, share, step));
      const rise = trial ? riseOf(trial) : Infinity;
      if (rise <= SUFFICIENT_DECREASE * share * slope) return trial;
      const corrected = count === 0 && trial && penaltyOf(trial) > penaltyOf(point) && this.bend(trial, step);
      if (corrected && riseOf(corrected) <= SUFFICIENT_DECREASE * slope) return corrected;
      share *= clamp((-slope * share) / (2 * (rise - slope * share)), 0.1, 0.5);
    }
    return undefined;
  }

  /** A second-order correction: a good step along a curved constraint would otherwise be refused. */
  private bend(trial: Point, step: Vector): Point | undefined {
    const direction = this.findDirection(trial.values.map((value, i) => value - dot(this.gradients[i], step)));
    return direction && this.evaluate(plus(this.point.x, 1, direction.step));
  }

  private updateHessian(step: Vector, change: Vector): void {
    const image = this.hessian.map((row) => dot(row, step));
    const [curvature, seen] = [dot(step, image), dot(step, change)];
    const trust = seen >= 0.2 * curvature ? 1 : (0.8 * curvature) / (curvature - seen);
    const blend = plus(image, trust, plus(change, -1, image));
    const blended = dot(step, blend);
    if (!(curvature > 0 && blended > 0)) return;
    this.hessian = this.hessian.map((row, i) =>
      row.map((value, j) => value + (blend[i] * blend[j]) / blended - (image[i] * image[j]) / curvature),
    );
  }

  private lagrangianGradient(): Vector {
    return this.gradients.reduce((total, row, i) => plus(total, -this.multipliers[i - 1], row));
  }

  private moveTo(point: Point): boolean {
    const steps = point.x.map((value) => Math.cbrt(this.problem.noise) * Math.max(Math.abs(value), 0.3));
    const { lower, upper } = this;
    const columns = jacobianColumns((x) => this.evaluate(x)?.values, point.x, point.values, steps, { lower, upper });
    this.point = point;
    if (columns) this.gradients = transposed(columns, point.values.length);
    return columns !== undefined;
  }

  /** A point that rounding has left just inside a bound is put on it. */
  private evaluate(target: Vector): Point | undefined {
    const { lower, upper } = this;
    const x = target.map((value, j) =>
      value < lower[j] + 1e-11 ? lower[j] : value > upper[j] - 1e-11 ? upper[j] : value,
    );
    const values = this.problem.evaluate(this.unscaled(x));
    return values && { x, values: values.map((value, i) => value / this.sizes[i]) };
  }

  private unscaled(x: Vector): number[] {
    const { scales, lower, upper } = this.problem;
    return x.map((value, j) =>
      value <= this.lower[j] ? lower[j] : value >= this.upper[j] ? upper[j] : value * scales[j],
    );
  }
}

export function minimizeBySqp(problem: ConstrainedProblem): Optimum {
  return new Sqp(problem).solve();
}
