import type { Integrator, IntegratorOptions, IntegratorStatistics, OdeProblem, StepOutcome } from '../ode';
import { largestWeighted, weightedNorm } from '../vectors';
import { RightHandSide } from './right-hand-side';

/** A step may be stretched by this much to land on the limit. */
const STRETCH = 1.05;
const MAX_FAILURES = 60;
/** Steps that are too short to change the time are allowed for a transient, but not for ever. */
const MAX_STEPS_IN_ONE_INSTANT = 2000;
/** With nothing known about the solution, the first step is at most this share of the longest. */
const FIRST_STEP_SHARE = 1e-3;
/** The limiting state is noted at each of the first steps, and then at one in so many. */
const STEPS_PER_LIMITING_SAMPLE = 16;

/** What the methods with error control share: the clock, the first step, and retrying. */
export abstract class AdaptiveIntegrator implements Integrator {
  time = 0;
  readonly statistics: IntegratorStatistics;
  readonly limitingCounts: Uint32Array;
  protected readonly rhs: RightHandSide;
  /** The length of the next attempt. */
  protected stepSize = 0;
  protected lastStep = 0;
  /** Of the step that is being attempted. */
  protected failures = 0;
  /** Time counts from the last restart, which resolves transients far shorter than the rounding of `time`. */
  private origin = 0;
  private elapsed = 0;
  private isStarted = false;
  private readonly probe: Float64Array;

  constructor(
    protected readonly problem: OdeProblem,
    protected readonly options: IntegratorOptions,
  ) {
    this.rhs = new RightHandSide(problem);
    this.statistics = this.rhs.statistics;
    this.limitingCounts = new Uint32Array(this.rhs.size);
    this.probe = new Float64Array(this.rhs.size);
  }

  /** Takes `problem.states` as the solution. */
  protected abstract takeStates(): void;
  /** Prepares the first step, and sets `stepSize`. False where the problem cannot be evaluated. */
  protected abstract start(longest: number): boolean;
  /** Tries a step, and sets `stepSize` for the next attempt. `step-too-small` stands for too large an error. */
  protected abstract attempt(step: number, endTime: number): StepOutcome;
  /** `position` runs from -1 at the start of the last step to 0 at its end. */
  protected abstract interpolateAt(position: number): void;

  restart(time: number): void {
    this.time = this.origin = time;
    this.elapsed = 0;
    this.isStarted = false;
    this.takeStates();
  }

  step(limit: number): StepOutcome {
    const { maxStep } = this.options;
    if (!this.isStarted) {
      const longest = Math.min(limit - this.time, Math.max(this.stepSize, FIRST_STEP_SHARE * maxStep));
      if (!this.start(longest)) return 'evaluation-failed';
      this.isStarted = true;
    }
    const before = this.time;
    for (let count = 0; count < MAX_STEPS_IN_ONE_INSTANT; count++) {
      const outcome = this.retryUntilAccepted(limit, maxStep);
      if (outcome !== 'accepted' || this.time > before) return outcome;
    }
    return 'step-too-small';
  }

  interpolate(time: number): void {
    const position = time === this.time ? 0 : (time - this.origin - this.elapsed) / this.lastStep;
    this.interpolateAt(this.elapsed > 0 ? Math.max(-1, Math.min(0, position)) : 0);
  }

  /** The step after which the second-order term of the solution is half the tolerance. */
  protected firstStep(states: Float64Array, slopes: Float64Array, weights: Float64Array, longest: number): number {
    const { probe } = this;
    const reach = Math.min(longest / 2, 10 / weightedNorm(slopes, weights));
    for (let i = 0; i < probe.length; i++) probe[i] = states[i] + reach * slopes[i];
    if (!this.rhs.evaluate(this.time + reach, probe, probe)) return reach / 10;
    for (let i = 0; i < probe.length; i++) probe[i] = (probe[i] - slopes[i]) / reach;
    return Math.min(longest, 0.5 / Math.sqrt(weightedNorm(probe, weights))) || reach;
  }

  protected weigh(states: Float64Array, weights: Float64Array): void {
    const { nominals } = this.problem;
    const { tolerance } = this.options;
    for (let i = 0; i < weights.length; i++) weights[i] = 1 / (tolerance * (Math.abs(states[i]) + nominals[i]));
  }

  protected sampleLimitingState(errors: Float64Array, weights: Float64Array): void {
    const { steps } = this.statistics;
    if (steps < STEPS_PER_LIMITING_SAMPLE || steps % STEPS_PER_LIMITING_SAMPLE === 0)
      this.limitingCounts[largestWeighted(errors, weights)]++;
  }

  private retryUntilAccepted(limit: number, maxStep: number): StepOutcome {
    const remaining = limit - this.origin - this.elapsed;
    let outcome: StepOutcome = 'step-too-small';
    for (this.failures = 0; this.failures < MAX_FAILURES; this.failures++) {
      const wanted = Math.min(this.stepSize, maxStep);
      const lands = STRETCH * wanted >= remaining;
      if (!lands && !(wanted > 2 * Number.EPSILON * this.elapsed)) break;
      const step = lands ? remaining : wanted;
      const endTime = lands ? limit : Math.min(limit, this.origin + (this.elapsed + step));
      outcome = this.attempt(step, endTime);
      if (outcome === 'accepted') {
        this.statistics.steps++;
        this.elapsed += this.lastStep = step;
        this.time = endTime;
        break;
      }
      this.statistics.rejectedSteps++;
    }
    return outcome;
  }
}
