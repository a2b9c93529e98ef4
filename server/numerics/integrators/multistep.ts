// BDF of orders 1 to 5, and Adams-Moulton while the problem is not stiff, with variable steps.
import type { IntegratorOptions, OdeProblem, StepOutcome } from '../ode';
import { copy } from '../vectors';
import { AdaptiveIntegrator } from './adaptive';
import { Corrector } from './corrector';
import { MAX_BDF_ORDER, MultistepFormula } from './multistep-formula';
import { Nordsieck } from './nordsieck';
import { StiffnessMonitor } from './stiffness';

/** Steps are chosen for an error of this share of the tolerance; changing the order must promise a little more. */
const TARGET_ERROR = 0.25;
const TARGET_WHEN_LOWERING = 0.22;
const TARGET_WHEN_RAISING = 0.15;
/** An accepted step with a larger error than this is followed by a shorter one. */
const UNCOMFORTABLE_ERROR = 0.6;
/** A smaller gain is not worth the unrest and the new factorization. */
const LEAST_GROWTH = 1.15;
const MAX_GROWTH = 10;
/** Comparing orders costs as much as a small model's step. */
const STEPS_BETWEEN_LOOKS = 2;
const SHRINK_WITHOUT_CONVERGENCE = 0.25;
const FAILURES_BEFORE_FIRST_ORDER = 3;

export class Multistep extends AdaptiveIntegrator {
  private readonly vectors: Nordsieck;
  private readonly formula = new MultistepFormula();
  private readonly corrector: Corrector;
  private readonly stiffness?: StiffnessMonitor;
  /** The step for which the columns are scaled. */
  private scale = 1;
  private stepsAtOrder = 0;
  private stepsAtSize = 0;
  /** After a restart, order and step rise at every step for as long as that pays. */
  private isRampingUp = true;
  /** Applied when the next step begins, so that interpolation keeps the order of the step. */
  private nextOrder = 1;
  private errorFailures = 0;

  constructor(problem: OdeProblem, options: IntegratorOptions, mayUseAdams: boolean) {
    super(problem, options);
    this.vectors = Nordsieck.for(problem.states, options.tolerance);
    this.corrector = new Corrector(this.rhs, this.vectors, (10 * Number.EPSILON) / options.tolerance);
    if (mayUseAdams) this.stiffness = new StiffnessMonitor(this.corrector);
  }

  protected takeStates(): void {
    const { vectors } = this;
    copy(vectors.solution, this.problem.states);
    copy(vectors.nominals, this.problem.nominals);
    this.weigh(vectors.solution, vectors.weights);
    this.corrector.distrust();
  }

  protected start(longest: number): boolean {
    const { solution, scaledSlopes, weights } = this.vectors;
    if (!this.beginAtFirstOrder()) return false;
    this.stepSize = this.firstStep(solution, scaledSlopes, weights, longest);
    return true;
  }

  protected interpolateAt(position: number): void {
    if (position !== 0) this.vectors.interpolate(position);
    copy(this.problem.states, position === 0 ? this.vectors.solution : this.vectors.states);
  }

  protected attempt(step: number, endTime: number): StepOutcome {
    const { formula, corrector } = this;
    if (this.failures === 0) this.errorFailures = 0;
    if (this.nextOrder !== this.vectors.order) this.changeOrder();
    if (this.stiffness && this.stiffness.isStiff === formula.isAdams) this.changeMethod();
    formula.prepare(this.vectors.order, step);
    let outcome = this.correct(step, endTime);
    if (outcome !== 'accepted' && !formula.isAdams && corrector.renewJacobian()) outcome = this.correct(step, endTime);
    if (outcome !== 'accepted') {
      if (formula.isAdams && outcome === 'no-convergence') this.stiffness!.noteDivergence();
      this.shorten(step * SHRINK_WITHOUT_CONVERGENCE);
      return outcome;
    }
    const error = formula.errorFactor * corrector.correctionNorm;
    if (error > 1) return this.reject(step, error);
    this.accept(step, error);
    return 'accepted';
  }

  private correct(step: number, endTime: number): StepOutcome {
    const { weights, errorFactor, isAdams } = this.formula;
    this.vectors.predict(step / this.scale, weights[1]);
    return this.corrector.solve(endTime, step / weights[1], Math.min(4, 1 / errorFactor), !isAdams);
  }

  private beginAtFirstOrder(): boolean {
    const { vectors } = this;
    this.scale = this.nextOrder = vectors.order = 1;
    this.stepsAtOrder = this.stepsAtSize = 0;
    this.isRampingUp = true;
    this.formula.forgetPast();
    return this.rhs.evaluate(this.time, vectors.solution, vectors.scaledSlopes);
  }

  private shorten(stepSize: number): void {
    this.stepSize = stepSize;
    this.stepsAtSize = 0;
    if (this.stepsAtOrder > 0 || this.vectors.order > 1) this.isRampingUp = false;
  }

  /** Repeated failures mean that the past says nothing about what comes, as at a kink. */
  private reject(step: number, error: number): StepOutcome {
    const { order } = this.vectors;
    const count = ++this.errorFailures;
    // The past points stay where they are, so the error falls more slowly than the order promises.
    const ratio = (TARGET_ERROR / error) ** (1 / (1 + (order + 1) / 2));
    this.shorten(step * Math.max(0.1, Math.min(ratio, count > 1 ? 0.4 : 0.9)));
    if (count === FAILURES_BEFORE_FIRST_ORDER && !this.beginAtFirstOrder()) return 'evaluation-failed';
    return 'step-too-small';
  }

  private accept(step: number, error: number): void {
    const { vectors, formula } = this;
    this.sampleLimitingState(vectors.correction, vectors.weights);
    vectors.advance(formula.weights, formula.termFactor);
    formula.recordStep(step);
    this.scale = step;
    this.stepsAtOrder++;
    this.stepsAtSize++;
    this.stiffness?.noteStep(step);
    if (this.isRampingUp) this.rampUp(step);
    else if (error > UNCOMFORTABLE_ERROR || this.stepsAtSize > Math.min(vectors.order, 3)) this.adapt(step, error);
    else this.stepSize = Math.min(this.stepSize, MAX_GROWTH * step);
  }

  /** The ratio of steps that gives the target error at an order whose next Taylor term has the norm `term`. */
  private growthAt(order: number, term: number, target: number): number {
    return Math.exp(Math.log(target / (this.formula.errorConstant(order) * term + 1e-30)) / (order + 1));
  }

  private growthAtSameOrder(): number {
    return this.growthAt(this.vectors.order, this.formula.termFactor * this.corrector.correctionNorm, TARGET_ERROR);
  }

  private growthAtLowerOrder(): number {
    const { order, norm } = this.vectors;
    return order > 1 ? this.growthAt(order - 1, norm, TARGET_WHEN_LOWERING) : 0;
  }

  private rampUp(step: number): void {
    const { order } = this.vectors;
    const growth = this.growthAtSameOrder();
    this.isRampingUp = order < MAX_BDF_ORDER - 1 && this.failures === 0 && growth > this.growthAtLowerOrder();
    if (this.isRampingUp) this.nextOrder = order + 1;
    this.stepSize = step * Math.min(MAX_GROWTH, Math.max(growth, this.isRampingUp ? 1 : 0.5));
    this.stepsAtSize = 0;
  }

  private adapt(step: number, error: number): void {
    const { vectors, formula } = this;
    const { order } = vectors;
    let growth = this.growthAtSameOrder();
    let bestOrder = order;
    const lower = this.stepsAtOrder > 1 ? this.growthAtLowerOrder() : 0;
    if (lower > growth) {
      growth = lower;
      bestOrder = order - 1;
    } else if (order < formula.maxOrder && this.stepsAtOrder > order) {
      const higher = this.growthAt(order + 1, formula.differenceFactor * vectors.secondNorm, TARGET_WHEN_RAISING);
      if (higher > growth) [growth, bestOrder] = [higher, order + 1];
    }
    if (error > UNCOMFORTABLE_ERROR) growth = Math.max(0.5, Math.min(growth, bestOrder === order ? 0.9 : 1));
    else if (growth < LEAST_GROWTH) {
      this.stepsAtSize -= STEPS_BETWEEN_LOOKS;
      if (bestOrder === order || growth < 1) return;
      growth = 1;
    }
    this.nextOrder = bestOrder;
    this.stepSize = step * Math.min(MAX_GROWTH, growth);
    this.stepsAtSize = 0;
  }

  private changeOrder(): void {
    const { vectors, formula } = this;
    if (this.nextOrder > vectors.order) vectors.raiseOrder(formula.orderChange(this.nextOrder));
    while (this.nextOrder < vectors.order) vectors.lowerOrder(formula.orderChange(vectors.order));
    this.stepsAtOrder = 0;
  }

  /** The polynomial of one method is a good enough past for the other. */
  private changeMethod(): void {
    const { formula } = this;
    this.nextOrder = Math.min(this.vectors.order, MAX_BDF_ORDER);
    this.changeOrder();
    formula.useAdams(!formula.isAdams);
    this.corrector.distrust();
    this.stepsAtSize = 0;
  }
}
