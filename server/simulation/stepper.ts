import { DiagnosticError, fail } from '../../language/diagnostics';
import { createIntegrator } from '../numerics/create-integrator';
import type { Integrator, IntegratorStatistics, OdeProblem } from '../numerics/ode';
import { fuzzAt } from './events/time-events';
import { explainNonFinite, formatNumber, isModelFault, writerOf } from './failures';
import type { ModelInstance } from './model-instance';
import type { RunSettings, RunStatistics } from './run';
import { gatherNominals } from './slots';

/** No step is longer than this share of the run, so that a model at rest still notices a smooth pulse. */
const LONGEST_STEP_SHARE = 1 / 50;
/** After so many failed evaluations without getting past one, a shorter step is unlikely to be the cure. */
const FAILURES_BEFORE_THOROUGH = 3;
export const NO_STATISTICS: IntegratorStatistics = {
  steps: 0,
  rejectedSteps: 0,
  evaluations: 0,
  jacobians: 0,
  factorizations: 0,
};

/** Moves the continuous states on between events: the integrator, as the model sees it. */
export class Stepper {
  /** The solution is known up to here. */
  reached = 0;
  private readonly integrator?: Integrator;
  /** False while the states in memory are the solution, as they are before the first step after an event. */
  private isIntegrating = false;
  private failureCount = 0;
  private lastFailureTime = Infinity;
  private lastFault: unknown;

  constructor(
    private readonly instance: ModelInstance,
    private readonly settings: RunSettings,
    readonly nominals: Float64Array,
  ) {
    const { model, states, derivatives } = instance;
    if (states.length === 0) return;
    const problem: OdeProblem = {
      states,
      derivatives,
      nominals,
      evaluate: (time) => this.evaluate(time),
      pattern: () => model.pattern,
    };
    const maxStep = Math.max(LONGEST_STEP_SHARE * (settings.stopTime - settings.startTime), settings.interval);
    const options = { tolerance: settings.tolerance, fixedStep: settings.interval, maxStep };
    this.integrator = createIntegrator(settings.solver, problem, options);
  }

  /** Continues from the states in memory. */
  restart(time: number): void {
    gatherNominals(this.instance.slots, this.instance.model.stateNominals, this.nominals);
    this.reached = time;
    this.isIntegrating = false;
  }

  step(limit: number): void {
    const { integrator, instance } = this;
    if (!integrator || limit - this.reached <= fuzzAt(limit)) {
      this.moveTo(this.reached);
      this.restart(limit);
      return;
    }
    if (this.reached >= this.lastFailureTime) this.failureCount = 0;
    instance.effort = this.failureCount < FAILURES_BEFORE_THOROUGH ? 'quick' : 'thorough';
    this.lastFault = undefined;
    if (!this.isIntegrating) integrator.restart(this.reached);
    this.isIntegrating = true;
    const outcome = integrator.step(limit);
    instance.effort = 'thorough';
    if (outcome !== 'accepted') this.explainFailure(integrator, outcome === 'evaluation-failed');
    this.reached = integrator.time;
    instance.acceptLoops();
  }

  /** Puts the time and the states of a point within the last step into memory. */
  moveTo(time: number): void {
    if (this.isIntegrating) this.integrator?.interpolate(time);
    this.instance.setTime(time);
  }

  statistics(): Omit<RunStatistics, 'timeEvents' | 'stateEvents'> {
    return { ...(this.integrator?.statistics ?? NO_STATISTICS), limitingStates: this.limitingStates() };
  }

  private limitingStates(): RunStatistics['limitingStates'] {
    const counts = this.integrator?.limitingCounts ?? new Uint32Array();
    const total = counts.reduce((sum, count) => sum + count, 0);
    return Array.from(counts.keys())
      .filter((state) => counts[state] > 0)
      .sort((a, b) => counts[b] - counts[a])
      .slice(0, 10)
      .map((state) => ({ name: this.instance.model.stateNames[state], share: counts[state] / total }));
  }

  private evaluate(time: number): boolean {
    const { instance } = this;
    if (time < instance.time) instance.returnLoopsToAnchors();
    instance.setTime(time);
    try {
      instance.run(instance.model.passes.derivatives);
    } catch (thrown) {
      if (!isModelFault(thrown)) throw thrown;
      this.lastFault = thrown;
      this.lastFailureTime = time;
      if (++this.failureCount >= FAILURES_BEFORE_THOROUGH) instance.effort = 'thorough';
      return false;
    }
    return true;
  }

  private explainFailure(integrator: Integrator, couldNotEvaluate: boolean): never {
    const { model, slots, states, derivatives } = this.instance;
    const spoiled = derivatives.findIndex((value) => !Number.isFinite(value));
    if (couldNotEvaluate && this.lastFault) {
      // Once more, thoroughly, for the residuals that a quick attempt does not keep.
      this.instance.run(model.passes.derivatives);
      throw this.lastFault;
    }
    if (spoiled >= 0)
      throw new DiagnosticError(explainNonFinite(model, slots, model.derivatives.start + spoiled, false));
    const speedOf = (state: number): number =>
      Math.abs(derivatives[state]) / (Math.abs(states[state]) + this.nominals[state]);
    const fastest = Array.from(states.keys()).reduce((best, state) => (speedOf(state) > speedOf(best) ? state : best));
    const name = model.stateNames[fastest];
    this.instance.setTime(integrator.time);
    const isFixedStep = ['euler', 'rk4', 'implicit-euler'].includes(this.settings.solver);
    const message =
      `The integrator cannot go on, ${isFixedStep ? 'with this fixed step' : 'however short its steps'}. ` +
      `The fastest state is ${name} = ${formatNumber(states[fastest])}, with der(${name}) = ${formatNumber(derivatives[fastest])}. ` +
      'Look for a solution that runs away, or for a jump hidden by noEvent or inside a function.';
    return fail('integration', message, writerOf(model.traces.running, model.derivatives.start + fastest)?.range);
  }
}
