// The explicit Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980), with Shampine's dense output.
import type { IntegratorOptions, OdeProblem, StepOutcome } from '../ode';
import { addScaled, copy, weightedNorm } from '../vectors';
import { AdaptiveIntegrator } from './adaptive';

const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
/** The weights of the quartic term that the dense output adds to Hermite's cubic. */
const QUARTIC = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];

export class DormandPrince extends AdaptiveIntegrator {
  private readonly slopes: Float64Array[];
  private readonly before: Float64Array;
  private readonly solution: Float64Array;
  private readonly endSlopes: Float64Array;
  private readonly trial: Float64Array;
  private readonly errors: Float64Array;
  private readonly weights: Float64Array;
  private lastError = 1;

  constructor(problem: OdeProblem, options: IntegratorOptions) {
    super(problem, options);
    const vector = (): Float64Array => new Float64Array(this.rhs.size);
    this.slopes = NODES.map(vector);
    [this.before, this.solution, this.endSlopes] = [vector(), vector(), vector()];
    [this.trial, this.errors, this.weights] = [vector(), vector(), vector()];
  }

  protected takeStates(): void {
    copy(this.solution, this.problem.states);
    this.weigh(this.solution, this.weights);
    this.lastError = 1;
  }

  protected start(longest: number): boolean {
    if (!this.rhs.evaluate(this.time, this.solution, this.endSlopes)) return false;
    this.stepSize = Math.min(longest, 20 * this.firstStep(this.solution, this.endSlopes, this.weights, longest));
    return true;
  }

  protected attempt(step: number, endTime: number): StepOutcome {
    const { slopes, trial, errors, weights } = this;
    copy(slopes[0], this.endSlopes);
    for (let stage = 1; stage < NODES.length; stage++) {
      copy(trial, this.solution);
      this.addSlopes(trial, step, STAGES[stage]);
      if (this.rhs.evaluate(endTime - (1 - NODES[stage]) * step, trial, slopes[stage])) continue;
      this.stepSize = step / 4;
      return 'evaluation-failed';
    }
    this.addSlopes(errors.fill(0), step, ERROR);
    const error = Math.max(1e-10, weightedNorm(errors, weights));
    if (error > 1) {
      this.stepSize = step * Math.max(0.2, 0.8 * error ** -0.2);
      return 'step-too-small';
    }
    // The last error damps the swings of the step at the limit of stability (Gustafsson's PI control).
    this.stepSize = step * Math.min(this.failures > 0 ? 1 : 10, 0.8 * error ** -0.17 * this.lastError ** 0.04);
    this.lastError = Math.max(error, 1e-4);
    this.sampleLimitingState(errors, weights);
    copy(this.before, this.solution);
    copy(this.solution, trial);
    copy(this.endSlopes, slopes[6]);
    this.weigh(trial, weights);
    return 'accepted';
  }

  protected interpolateAt(position: number): void {
    const { before, solution, slopes, lastStep } = this;
    const { states } = this.problem;
    if (position === 0) return copy(states, solution);
    const [done, left] = [1 + position, -position];
    for (let i = 0; i < states.length; i++) {
      const rise = solution[i] - before[i];
      const bend = left * (lastStep * slopes[0][i] - rise) + done * (rise - lastStep * slopes[6][i]);
      states[i] = before[i] + done * (rise + left * bend);
    }
    this.addSlopes(states, lastStep * (done * left) ** 2, QUARTIC);
  }

  private addSlopes(target: Float64Array, step: number, weights: readonly number[]): void {
    for (let j = 0; j < weights.length; j++) if (weights[j] !== 0) addScaled(target, step * weights[j], this.slopes[j]);
  }
}
