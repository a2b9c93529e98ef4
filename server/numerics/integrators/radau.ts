// Radau IIA of order 5, as in Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8.
import type { IntegratorOptions, OdeProblem, StepOutcome } from '../ode';
import { addScaled, copy, weightedNorm } from '../vectors';
import { AdaptiveIntegrator } from './adaptive';
import { OdeJacobian } from './ode-jacobian';
import { ALPHA, BETA, GAMMA, INVERSE_TRANSFORM, RadauMatrices, TRANSFORM } from './radau-matrices';

const ROOT_6 = Math.sqrt(6);
const NODES = [(4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1];
/** The difference to the embedded formula of order 3. */
const ERROR = [(-13 - 7 * ROOT_6) / 3, (-13 + 7 * ROOT_6) / 3, -1 / 3];
const MAX_ITERATIONS = 7;
const ITERATION_ERROR = 0.01;
/** The Jacobian is kept after a step that converged at least at this rate. */
const GOOD_RATE = 0.01;

type Triple = readonly [Float64Array, Float64Array, Float64Array];

export class Radau extends AdaptiveIntegrator {
  private readonly jacobian = new OdeJacobian(this.rhs);
  private readonly matrices = new RadauMatrices(this.jacobian);
  private readonly solution = this.vector();
  private readonly slopes = this.vector();
  private readonly weights = this.vector();
  private readonly errors = this.vector();
  private readonly trial = this.vector();
  /** The stage values less the solution at the start of their step. */
  private readonly stages = this.triple();
  private readonly lastStages = this.triple();
  private readonly stageSlopes = this.triple();
  private readonly transformed = this.triple();
  private readonly complexChange = new Float64Array(2 * this.rhs.size);
  private readonly changes: Triple;
  private hasLastStep = false;
  private jacobianState: 'stale' | 'usable' | 'fresh' = 'stale';
  private factoredStep = 0;
  private rate = 0;

  constructor(problem: OdeProblem, options: IntegratorOptions) {
    super(problem, options);
    const { size } = this.rhs;
    this.changes = [this.vector(), this.complexChange.subarray(0, size), this.complexChange.subarray(size)];
  }

  protected takeStates(): void {
    copy(this.solution, this.problem.states);
    this.weigh(this.solution, this.weights);
    this.hasLastStep = false;
  }

  protected start(longest: number): boolean {
    const { solution, slopes } = this;
    if (!this.rhs.evaluate(this.time, solution, slopes)) return false;
    this.jacobianState = this.jacobian.stillHolds(this.time, solution, slopes) ? 'usable' : 'stale';
    this.stepSize = Math.min(longest, 10 * this.firstStep(solution, slopes, this.weights, longest));
    return true;
  }

  protected interpolateAt(position: number): void {
    copy(this.problem.states, this.solution);
    if (position !== 0) this.addCollocation(this.problem.states, 1 + position);
  }

  protected attempt(step: number, endTime: number): StepOutcome {
    const outcome = this.prepareMatrices(step) ? this.solveStages(step, endTime) : 'no-convergence';
    if (outcome !== 'accepted') return this.retry(this.jacobianState === 'usable' ? step : step / 3, outcome);
    const error = Math.max(1e-10, this.estimateError(step));
    const growth = Math.max(0.2, Math.min(this.failures > 0 ? 1 : 8, 0.85 * error ** -0.25));
    if (!(error <= 1)) return this.retry(step * (growth || 0.2), 'step-too-small');
    copy(this.trial, this.solution);
    addScaled(this.trial, 1, this.stages[2]);
    if (!this.rhs.evaluate(endTime, this.trial, this.stageSlopes[2])) return this.retry(step / 3, 'evaluation-failed');
    this.sampleLimitingState(this.errors, this.weights);
    copy(this.solution, this.trial);
    copy(this.slopes, this.stageSlopes[2]);
    for (let stage = 0; stage < 3; stage++) copy(this.lastStages[stage], this.stages[stage]);
    this.weigh(this.solution, this.weights);
    this.hasLastStep = true;
    this.jacobianState = this.rate <= GOOD_RATE ? 'usable' : 'stale';
    this.stepSize = this.jacobianState === 'usable' && growth >= 1 && growth < 1.2 ? step : step * growth;
    return 'accepted';
  }

  private retry(stepSize: number, outcome: StepOutcome): StepOutcome {
    this.stepSize = stepSize;
    if (this.jacobianState === 'usable') this.jacobianState = 'stale';
    return outcome;
  }

  private prepareMatrices(step: number): boolean {
    if (this.jacobianState === 'stale') {
      if (!this.jacobian.compute(this.time, this.solution, this.slopes)) return false;
      this.jacobianState = 'fresh';
      this.factoredStep = 0;
    }
    if (step === this.factoredStep) return true;
    this.statistics.factorizations++;
    this.factoredStep = this.matrices.factor(step) ? step : 0;
    return this.factoredStep > 0;
  }

  private solveStages(step: number, endTime: number): StepOutcome {
    const { stages, trial } = this;
    for (let stage = 0; stage < 3; stage++) {
      stages[stage].fill(0);
      if (this.hasLastStep) this.addCollocation(stages[stage], 1 + (NODES[stage] * step) / this.lastStep);
    }
    multiply(INVERSE_TRANSFORM, stages, this.transformed);
    const roundingLevel = (100 * Number.EPSILON) / this.options.tolerance;
    this.rate = 0;
    for (let iteration = 0, lastChange = 0; iteration < MAX_ITERATIONS; iteration++) {
      for (let stage = 0; stage < 3; stage++) {
        copy(trial, this.solution);
        addScaled(trial, 1, stages[stage]);
        const time = endTime - (1 - NODES[stage]) * step;
        if (!this.rhs.evaluate(time, trial, this.stageSlopes[stage])) return 'evaluation-failed';
      }
      const change = this.takeNewtonStep(step);
      if (change <= roundingLevel) return 'accepted';
      if (iteration > 0) {
        const rate = (this.rate = change / lastChange);
        if (change * rate <= ITERATION_ERROR * (1 - rate)) return 'accepted';
        if (this.jacobianState === 'fresh' && change <= 1e-2 * ITERATION_ERROR) return 'accepted';
        if (!(rate < 0.9)) break;
      }
      lastChange = change;
    }
    return 'no-convergence';
  }

  /** Gives the norm of the change. */
  private takeNewtonStep(step: number): number {
    const { changes, transformed } = this;
    multiply(INVERSE_TRANSFORM, this.stageSlopes, changes);
    for (let i = 0; i < this.rhs.size; i++) {
      changes[0][i] = (step / GAMMA) * changes[0][i] - transformed[0][i];
      changes[1][i] = step * changes[1][i] - ALPHA * transformed[1][i] + BETA * transformed[2][i];
      changes[2][i] = step * changes[2][i] - BETA * transformed[1][i] - ALPHA * transformed[2][i];
    }
    this.matrices.real.solve(changes[0]);
    this.matrices.complex.solve(this.complexChange);
    let sum = 0;
    for (let stage = 0; stage < 3; stage++) {
      addScaled(transformed[stage], 1, changes[stage]);
      sum += weightedNorm(changes[stage], this.weights) ** 2;
    }
    multiply(TRANSFORM, transformed, this.stages);
    return Math.sqrt(sum / 3);
  }

  /** A first estimate that fails may only echo stiff components; one more pass through the filter removes them. */
  private estimateError(step: number): number {
    const error = this.filterError(step, this.slopes);
    if (error <= 1 || (this.hasLastStep && this.failures === 0)) return error;
    copy(this.trial, this.solution);
    addScaled(this.trial, 1, this.errors);
    return this.rhs.evaluate(this.time, this.trial, this.trial) ? this.filterError(step, this.trial) : error;
  }

  private filterError(step: number, slopes: Float64Array): number {
    const { errors } = this;
    addScaled(errors.fill(0), step / GAMMA, slopes);
    for (let stage = 0; stage < 3; stage++) addScaled(errors, ERROR[stage] / GAMMA, this.stages[stage]);
    this.matrices.real.solve(errors);
    return weightedNorm(errors, this.weights);
  }

  /** Adds the last step's collocation polynomial at `share` of that step, less its value at the end. */
  private addCollocation(target: Float64Array, share: number): void {
    for (let stage = 0; stage < 3; stage++) {
      let weight = share / NODES[stage];
      for (let other = 0; other < 3; other++) {
        if (other !== stage) weight *= (share - NODES[other]) / (NODES[stage] - NODES[other]);
      }
      addScaled(target, stage === 2 ? weight - 1 : weight, this.lastStages[stage]);
    }
  }

  private vector(): Float64Array {
    return new Float64Array(this.rhs.size);
  }

  private triple(): Triple {
    return [this.vector(), this.vector(), this.vector()];
  }
}

function multiply(matrix: readonly number[], source: Triple, target: Triple): void {
  for (let row = 0; row < 3; row++) {
    target[row].fill(0);
    for (let column = 0; column < 3; column++) addScaled(target[row], matrix[3 * row + column], source[column]);
  }
}
