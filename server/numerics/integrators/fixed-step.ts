// Methods without error control. Their steps end on a fixed grid, and at events.
import { createNonlinearSolver } from '../newton';
import type { NonlinearSolver } from '../nonlinear-problem';
import type { Integrator, IntegratorOptions, IntegratorStatistics, OdeProblem, StepOutcome } from '../ode';
import { withDiagonal } from '../sparsity';
import { addScaled, allFinite, copy } from '../vectors';
import { RightHandSide } from './right-hand-side';

/** A point within this share of a step from the grid counts as on it. */
const GRID_FUZZ = 1e-6;

abstract class FixedStepIntegrator implements Integrator {
  time = 0;
  readonly statistics: IntegratorStatistics;
  readonly limitingCounts: Uint32Array;
  protected readonly rhs: RightHandSide;
  protected readonly before: Float64Array;
  protected readonly solution: Float64Array;
  protected readonly slopes: Float64Array;
  protected lastStep = 0;
  private gridOrigin?: number;

  constructor(
    protected readonly problem: OdeProblem,
    private readonly options: IntegratorOptions,
  ) {
    this.rhs = new RightHandSide(problem);
    this.statistics = this.rhs.statistics;
    this.limitingCounts = new Uint32Array(this.rhs.size);
    [this.before, this.solution, this.slopes] = [this.vector(), this.vector(), this.vector()];
  }

  /** Moves `solution`, which equals `before`, on from `time`. */
  protected abstract advance(step: number, endTime: number): StepOutcome;

  restart(time: number): void {
    this.gridOrigin ??= time;
    this.time = time;
    copy(this.solution, this.problem.states);
  }

  step(limit: number): StepOutcome {
    const { fixedStep } = this.options;
    const origin = this.gridOrigin ?? 0;
    const gridPoint = origin + fixedStep * (Math.floor((this.time - origin) / fixedStep + GRID_FUZZ) + 1);
    const endTime = gridPoint > limit - GRID_FUZZ * fixedStep ? limit : gridPoint;
    if (!(endTime > this.time)) return 'step-too-small';
    copy(this.before, this.solution);
    const outcome = this.advance((this.lastStep = endTime - this.time), endTime);
    if (outcome !== 'accepted') return outcome;
    if (!allFinite(this.solution)) return 'no-convergence';
    this.statistics.steps++;
    this.time = endTime;
    return 'accepted';
  }

  interpolate(time: number): void {
    if (time === this.time) copy(this.problem.states, this.solution);
    else this.interpolateAt(1 + (time - this.time) / this.lastStep);
  }

  protected interpolateAt(share: number): void {
    const { before, solution } = this;
    for (let i = 0; i < before.length; i++) this.problem.states[i] = before[i] + share * (solution[i] - before[i]);
  }

  protected vector(): Float64Array {
    return new Float64Array(this.rhs.size);
  }
}

export class Euler extends FixedStepIntegrator {
  protected advance(step: number): StepOutcome {
    if (!this.rhs.evaluate(this.time, this.before, this.slopes)) return 'evaluation-failed';
    addScaled(this.solution, step, this.slopes);
    return 'accepted';
  }
}

const RK4_NODES = [0, 0.5, 0.5, 1];

export class RungeKutta4 extends FixedStepIntegrator {
  private readonly stages = RK4_NODES.map(() => this.vector());

  protected advance(step: number, endTime: number): StepOutcome {
    const { stages } = this;
    const { states } = this.problem;
    for (let stage = 0; stage < stages.length; stage++) {
      copy(states, this.before);
      if (stage > 0) addScaled(states, RK4_NODES[stage] * step, stages[stage - 1]);
      const time = Math.min(endTime, this.time + RK4_NODES[stage] * step);
      if (!this.rhs.evaluate(time, states, stages[stage])) return 'evaluation-failed';
    }
    this.interpolateAt(1);
    copy(this.solution, states);
    return 'accepted';
  }

  /** The continuous extension of third order. */
  protected override interpolateAt(share: number): void {
    const { stages, lastStep } = this;
    const { states } = this.problem;
    const [square, cube] = [share ** 2, (2 / 3) * share ** 3];
    copy(states, this.before);
    addScaled(states, lastStep * (share - 1.5 * square + cube), stages[0]);
    addScaled(states, lastStep * (square - cube), stages[1]);
    addScaled(states, lastStep * (square - cube), stages[2]);
    addScaled(states, lastStep * (cube - 0.5 * square), stages[3]);
  }
}

export class ImplicitEuler extends FixedStepIntegrator {
  private endTime = 0;
  private newton?: NonlinearSolver;

  protected advance(_step: number, endTime: number): StepOutcome {
    this.endTime = endTime;
    this.newton ??= createNonlinearSolver({
      size: this.rhs.size,
      pattern: withDiagonal(this.problem.pattern()).pattern,
      nominals: this.problem.nominals,
      lower: this.vector().fill(-Infinity),
      upper: this.vector().fill(Infinity),
      residuals: (x, result) => this.residuals(x, result),
    });
    if (this.newton.solve(this.solution, 'thorough')) return 'accepted';
    return this.rhs.evaluate(endTime, this.before, this.slopes) ? 'no-convergence' : 'evaluation-failed';
  }

  private residuals(x: Float64Array, result: Float64Array): boolean {
    if (!this.rhs.evaluate(this.endTime, x, this.slopes)) return false;
    for (let i = 0; i < x.length; i++) result[i] = x[i] - this.before[i] - this.lastStep * this.slopes[i];
    return true;
  }
}
