// Solves for the states at which all derivatives are zero, and for free parameters that meet further equations.
import { fail } from '../../../language/diagnostics';
import { SlotKind } from '../../compiler/model/compiled-model';
import { createNonlinearSolver } from '../../numerics/newton';
import type { NonlinearProblem } from '../../numerics/nonlinear-problem';
import { relax } from '../../numerics/nonlinear/relaxation';
import { RootQuality } from '../../numerics/nonlinear/root-quality';
import { tabulate } from '../../numerics/optimization/arrays';
import { patternOf } from '../../numerics/sparsity';
import { formatNumber } from '../../protocol/format-number';
import type { RunSettings } from '../../simulation/run';
import type { Free } from '../model/free';
import { Attempts, type Plant } from '../model/plant';
import { differenceOf, type Relation } from '../model/relation';

/** The residual that is accepted, as a share of its reference. */
const ACCEPTED_ERROR = 1e-7;
/** Differences cannot tell a Jacobian with a larger condition number from a singular one. */
const SINGULAR_CONDITION = 1e7;
const MAX_SWITCH_ROUNDS = 20;
const LISTED_RESIDUALS = 3;

export class SteadyState {
  /** The states, then the free parameters. */
  readonly x: Float64Array;
  readonly start: Float64Array;
  /** Of `x`, after a search. */
  readonly quality: RootQuality;
  /** False where other solutions lie right beside this one, as when the model conserves something. */
  isIsolated = true;
  readonly stateCount: number;
  private readonly problem: NonlinearProblem;
  /** Parameters that the initialization computes may depend on the ones that vary. */
  private readonly mustInitialize: boolean;
  private readonly applied: Float64Array;
  private settlesEvents = false;

  constructor(
    private readonly plant: Plant,
    private readonly settings: RunSettings,
    readonly free: readonly Free[] = [],
    readonly equations: readonly Relation[] = [],
  ) {
    const { model } = plant;
    const states = (this.stateCount = model.stateNames.length);
    const size = states + Math.max(free.length, equations.length);
    const vector = (state: number, key: 'start' | 'min' | 'max' | 'scale' | 'maxStep'): Float64Array =>
      new Float64Array(size).map((_, i) => free[i - states]?.[key] ?? state);
    [this.x, this.start, this.applied] = [vector(0, 'start'), vector(0, 'start'), new Float64Array(free.length)];
    const { columnStarts, rows } = model.pattern;
    const extraRows = tabulate(size - states, (i) => states + i);
    const columnOf = (j: number): number[] =>
      j < states ? [...rows.subarray(columnStarts[j], columnStarts[j + 1]), ...extraRows] : tabulate(size, (i) => i);
    this.problem = {
      size,
      pattern: size === states ? model.pattern : patternOf(tabulate(size, columnOf)),
      nominals: vector(1, 'scale'),
      lower: vector(-Infinity, 'min'),
      upper: vector(Infinity, 'max'),
      maxSteps: vector(Infinity, 'maxStep'),
      residuals: (x, result) => this.residuals(x, result),
    };
    this.quality = new RootQuality(this.problem);
    this.mustInitialize = model.slotKinds.includes(SlotKind.solvedParameter);
  }

  /** Leaves the plant at the solution, or throws. */
  find(): void {
    this.begin();
    if (!this.solve()) fail('no-convergence', this.describeFailure(), this.plant.model.range);
    this.plant.validate(this.settings);
  }

  /** Takes the model's initial state as the first guess. */
  begin(): void {
    const { plant, problem, stateCount } = this;
    const { model, simulation } = plant;
    this.applied.fill(NaN);
    this.applyFree(this.start);
    plant.initialize(this.settings);
    this.start.set(simulation.states);
    this.x.set(this.start);
    problem.nominals.set(simulation.nominals);
    for (const { slot, factor, offset, lower, upper } of model.bounds) {
      const state = slot - model.states.start;
      if (state < 0 || state >= stateCount || factor !== 1 || offset !== 0) continue;
      [problem.lower[state], problem.upper[state]] = [plant.slot(lower), plant.slot(upper)];
    }
  }

  /** Newton's method finds the solution nearest to the guess; where that fails or is one of many, the dynamics decide. */
  solve(): boolean {
    const { x } = this;
    const guess = x.slice();
    const isSolved = this.solveByNewton('quick');
    if (isSolved && (this.isIsolated || this.free.length > 0)) return true;
    const found = x.slice();
    this.settleAt(guess);
    if (this.relaxStates() && this.solveByNewton('quick')) return true;
    this.settleAt(isSolved ? found : guess);
    if (this.solveByNewton('thorough')) return true;
    const best = x.slice();
    // A branch that is held may have no solution, although the model has.
    this.settlesEvents = true;
    this.settleAt(guess);
    const isSolvedAtLast = this.plant.model.relations.length > 0 && this.solveByNewton('thorough');
    this.settlesEvents = false;
    if (!isSolvedAtLast) this.settleAt(best);
    return isSolvedAtLast;
  }

  /** From a good guess, after other parameters have changed. */
  follow(): boolean {
    const isReady = !this.mustInitialize || this.tryToInitialize();
    return isReady && this.solveByNewton('quick');
  }

  /** Moves to a point, and lets relations and discrete variables follow. */
  settleAt(point: Float64Array): boolean {
    this.x.set(point);
    const isSettled = this.evaluate(this.x, true);
    if (isSettled) this.x.set(this.plant.simulation.states);
    return isSettled;
  }

  nameOfRow(row: number): string {
    return row < this.stateCount
      ? `der(${this.plant.model.stateNames[row]}) = 0`
      : this.equations[row - this.stateCount].text;
  }

  describeFailure(): string {
    const { quality, x, stateCount } = this;
    const lead = this.free.length > 0 ? 'No steady state meets the requirements.' : 'No steady state was found.';
    if (!quality.system.evaluate(x, quality.residuals))
      return `${lead} The model cannot be evaluated where the search ended.`;
    quality.measure(x);
    const worst = tabulate(x.length, (row) => row)
      .filter((row) => !this.isMet(row))
      .sort((a, b) => quality.errorOf(b) - quality.errorOf(a) || 0)
      .slice(0, LISTED_RESIDUALS)
      .map((row) => `'${this.nameOfRow(row)}' is off by ${formatNumber(quality.residuals[row], 3)}`);
    const held = this.free.flatMap(({ name, min, max }, i) =>
      x[stateCount + i] <= min
        ? [`'${name}' is at its min.`]
        : x[stateCount + i] >= max
          ? [`'${name}' is at its max.`]
          : [],
    );
    const hint = "There may be none; otherwise better start values or a 'continuation' may help.";
    const residuals =
      worst.length > 0 ? `Where the search ended, ${worst.join(', and ')}.` : "The model's switches do not settle.";
    return [lead, residuals, ...held, hint].join(' ');
  }

  /** Relations are held during a search, and it is repeated until they agree with its result. */
  private solveByNewton(effort: 'quick' | 'thorough'): boolean {
    const { x, quality } = this;
    if (x.length === 0) return this.settleAt(x);
    const newton = createNonlinearSolver(this.problem);
    const rounds = this.plant.model.relations.length > 0 ? MAX_SWITCH_ROUNDS : 1;
    for (let round = 0; round < rounds; round++) {
      newton.forgetJacobian();
      if (!newton.solve(x, effort) || !this.settleAt(x)) return false;
      if (quality.measure(x) > ACCEPTED_ERROR || !x.every((_, row) => this.isMet(row))) continue;
      this.isIsolated = quality.condition() < SINGULAR_CONDITION;
      return this.evaluate(x, false);
    }
    return false;
  }

  private isMet(row: number): boolean {
    const reference = this.equations[row - this.stateCount]?.reference ?? Infinity;
    return Math.max(this.quality.errorOf(row), Math.abs(this.quality.residuals[row]) / reference) <= ACCEPTED_ERROR;
  }

  private relaxStates(): boolean {
    const { x, stateCount, problem, plant } = this;
    const { simulation } = plant;
    if (stateCount === 0) return false;
    const speed = simulation.derivatives.reduce(
      (most, slope, i) => Math.max(most, Math.abs(slope) / Math.max(Math.abs(x[i]), problem.nominals[i])),
      1 / this.settings.interval,
    );
    const dynamics: NonlinearProblem = {
      ...problem,
      size: stateCount,
      pattern: plant.model.pattern,
      residuals: (states, result) => {
        plant.host.checkpoint?.(simulation.time);
        return simulation.evaluateAt(states, false) && (result.set(simulation.derivatives), true);
      },
    };
    return relax(dynamics, x.subarray(0, stateCount), 0.1 / speed, () => this.settleAt(x));
  }

  private residuals(x: Float64Array, result: Float64Array): boolean {
    const { plant, stateCount } = this;
    plant.host.checkpoint?.(plant.simulation.time);
    if (this.free.some(({ min, max }, i) => !(x[stateCount + i] >= min && x[stateCount + i] <= max))) return false;
    if (!this.evaluate(x, this.settlesEvents)) return false;
    result.fill(0).set(plant.simulation.derivatives);
    this.equations.forEach((equation, i) => (result[stateCount + i] = differenceOf(plant, equation)));
    return true;
  }

  private evaluate(x: Float64Array, settlesEvents: boolean): boolean {
    if (this.applyFree(x) && this.mustInitialize && !this.tryToInitialize()) return false;
    return this.plant.simulation.evaluateAt(x.subarray(0, this.stateCount), settlesEvents);
  }

  private tryToInitialize(): boolean {
    const isInitialized = new Attempts().of(() => (this.plant.initialize(this.settings), true)) ?? false;
    if (!isInitialized) this.applied.fill(NaN);
    return isInitialized;
  }

  /** True if anything has changed. */
  private applyFree(x: Float64Array): boolean {
    const values = x.subarray(this.stateCount, this.stateCount + this.free.length);
    if (values.every((value, i) => value === this.applied[i])) return false;
    this.free.forEach(({ name }, i) => this.plant.set(name, values[i]));
    this.applied.set(values);
    return true;
  }
}
