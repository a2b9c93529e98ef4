import { DiagnosticError } from '../../../language/diagnostics';
import type { CompiledLoop } from '../../compiler/model/compiled-model';
import { createNonlinearSolver } from '../../numerics/newton';
import type { NonlinearProblem, NonlinearSolver } from '../../numerics/nonlinear-problem';
import { areFinite, gather, gatherNominals, scatter } from '../slots';
import { ExactJacobian } from './exact-jacobian';
import { LinearLoop } from './linear-loop';
import { type LoopContext, LoopFailure, type LoopFault } from './loop-context';

/** Smaller systems, and fuller ones, are quicker to factor as dense. */
const SPARSE_FROM_SIZE = 40;
const SPARSE_BELOW_DENSITY = 0.2;
/** Pairs of a share of the first guess and a multiple of the nominal value, which are added. */
const NEAR_GUESSES = [1e-3, 1, -1e-3, -1].map((shift) => [1, shift]);
const FAR_GUESSES = [0.5, -0.5, 10, 300, 1e5].map((shift) => [0, shift]);
const FAR_GUESSES_UP_TO_SIZE = 8;

/** Solves a loop for its Real unknowns, while its relations and discrete variables are held. */
export class ContinuousLoop {
  private readonly x: Float64Array;
  private readonly guess: Float64Array;
  /** The solution at the last accepted point, to which a failed trial falls back. */
  private readonly anchor: Float64Array;
  private readonly correction: Float64Array;
  private readonly nominals: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly isSparse: boolean;
  private readonly jacobian?: ExactJacobian;
  private readonly linear?: LinearLoop;
  private newton?: NonlinearSolver;
  private hasAnchor = false;
  private obstacle?: DiagnosticError;

  constructor(
    readonly loop: CompiledLoop,
    private readonly context: LoopContext,
  ) {
    const { size, rows } = loop.pattern;
    const vector = (): Float64Array => new Float64Array(size);
    [this.x, this.guess, this.anchor, this.correction] = [vector(), vector(), vector(), vector()];
    [this.nominals, this.lower, this.upper] = [vector(), vector(), vector()];
    this.isSparse = size >= SPARSE_FROM_SIZE && rows.length < SPARSE_BELOW_DENSITY * size * size;
    this.jacobian = loop.jacobian && new ExactJacobian(loop.jacobian, loop.pattern, context);
    this.linear =
      loop.isLinear && this.jacobian ? new LinearLoop(loop, this.jacobian, this.isSparse, context) : undefined;
  }

  /** Forgets the last run, so that a result never depends on what ran before. */
  reset(): void {
    this.hasAnchor = false;
    this.newton = undefined;
    this.linear?.distrust();
  }

  keepAsAnchor(): void {
    gather(this.context.slots, this.loop.unknowns, this.anchor);
    this.hasAnchor = true;
  }

  returnToAnchor(): void {
    if (this.hasAnchor) scatter(this.context.slots, this.loop.unknowns, this.anchor);
  }

  forgetJacobian(): void {
    this.newton?.forgetJacobian();
    this.linear?.distrust();
  }

  /** Computes the steps from the unknowns as they stand. False where that is not possible. */
  evaluate(): boolean {
    gather(this.context.slots, this.loop.unknowns, this.x);
    return this.residuals(this.x, this.correction);
  }

  solve(): boolean {
    const { loop, context, linear } = this;
    if (loop.unknowns.length === 0) {
      context.routines[loop.residualRoutine]();
      return true;
    }
    gather(context.slots, loop.unknowns, this.guess);
    if (!linear) return this.solveByNewton();
    if (linear.solve()) return true;
    this.forgetJacobian();
    if (!this.solveByNewton()) return false;
    if (!linear.isRegular && context.effort === 'thorough' && context.slots[context.control.updatesRelations] === 0) {
      context.reportSingular(loop);
    }
    return true;
  }

  /** Describes the last `solve`, which failed, and puts the unknowns back to where a later one can start. */
  failure(fault?: LoopFault): LoopFailure {
    const { loop, context } = this;
    const values = this.x.slice();
    const residuals = new Float64Array(values.length).fill(NaN);
    this.obstacle = undefined;
    if (context.effort === 'thorough') this.residuals(values, residuals);
    scatter(context.slots, loop.unknowns, this.hasAnchor ? this.anchor : this.guess);
    fault ??= loop.isLinear && areFinite(residuals) ? 'singular' : 'no-convergence';
    return new LoopFailure(loop, fault, values, residuals, this.obstacle);
  }

  private solveByNewton(): boolean {
    const { x, guess, anchor } = this;
    const { effort } = this.context;
    const newton = (this.newton ??= this.createNewton());
    for (let i = 0; i < x.length; i++) x[i] = Number.isFinite(guess[i]) ? guess[i] : this.nominals[i];
    if (newton.solve(x, this.hasAnchor ? 'quick' : effort)) return true;
    if (this.hasAnchor) {
      x.set(anchor);
      newton.forgetJacobian();
      if (newton.solve(x, effort)) return true;
    }
    return effort === 'thorough' && this.solveFromOtherGuesses(newton);
  }

  /** A guess of zero often lies on a singularity of the equations, and a poor one where they are flat. */
  private solveFromOtherGuesses(newton: NonlinearSolver): boolean {
    const { x, guess, nominals, lower, upper } = this;
    const firstFailure = x.slice();
    const { slots, control } = this.context;
    // A loop with switches is solved again for each combination of them.
    const size = x.length * 2 ** (this.loop.switching?.relations.length ?? 0);
    const mayStartAfar = slots[control.initial] === 1 && size <= FAR_GUESSES_UP_TO_SIZE;
    for (const [share, shift] of mayStartAfar ? [...NEAR_GUESSES, ...FAR_GUESSES] : NEAR_GUESSES) {
      for (let i = 0; i < x.length; i++) {
        const moved = share * (guess[i] || 0) + shift * nominals[i] * (1 + (0.1 * i) / x.length);
        x[i] = Math.min(upper[i], Math.max(lower[i], moved));
      }
      newton.forgetJacobian();
      if (newton.solve(x, 'thorough')) return true;
    }
    x.set(firstFailure);
    return false;
  }

  private createNewton(): NonlinearSolver {
    const { loop, jacobian, nominals, lower, upper } = this;
    const { slots } = this.context;
    gatherNominals(slots, loop.scales.nominals, nominals);
    gather(slots, loop.scales.lower, lower);
    gather(slots, loop.scales.upper, upper);
    const problem: NonlinearProblem = {
      size: this.x.length,
      residuals: (x, result) => this.residuals(x, result),
      jacobian: jacobian && ((result) => (jacobian.update(), jacobian.copyTo(result, this.isSparse))),
      pattern: this.isSparse ? loop.pattern : undefined,
      nominals,
      lower,
      upper,
    };
    return createNonlinearSolver(problem);
  }

  private residuals(x: Float64Array, result: Float64Array): boolean {
    const { slots, routines } = this.context;
    const { unknowns, residualRoutine, residuals } = this.loop;
    scatter(slots, unknowns, x);
    try {
      routines[residualRoutine]();
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError) || thrown.diagnostic.code === 'unsupported') throw thrown;
      this.obstacle = thrown;
      return false;
    }
    for (let i = 0; i < result.length; i++) result[i] = slots[residuals.start + i];
    return true;
  }
}
