import type { CompiledLoop } from '../../compiler/model/compiled-model';
import { DenseLu } from '../../numerics/dense-lu';
import { SparseLu } from '../../numerics/sparse-lu';
import type { ExactJacobian } from './exact-jacobian';
import type { LoopContext } from './loop-context';

/** A solution is refined until its correction is this small, relative to the unknowns. */
const ACCURACY = 1e-12;
/** A matrix that leaves a larger relative error than this is singular, whatever its pivots say. */
const FAILURE = 1e-5;
const MAX_REFINEMENTS = 3;
/** After a solution that needed no refinement, this many are taken untested, unless an event comes first. */
const TRUSTED_SOLUTIONS = 8;

/** Solves a linear loop by LU factorization, which is kept while the matrix stands still. */
export class LinearLoop {
  isRegular = false;
  private readonly x: Float64Array;
  private readonly correction: Float64Array;
  private readonly computeResiduals: () => void;
  private lu?: DenseLu | SparseLu;
  private factoredVersion = -1;
  private isStale = true;
  private trust = 0;

  constructor(
    private readonly loop: CompiledLoop,
    private readonly jacobian: ExactJacobian,
    private readonly isSparse: boolean,
    private readonly context: LoopContext,
  ) {
    this.x = new Float64Array(loop.unknowns.length);
    this.correction = new Float64Array(loop.unknowns.length);
    this.computeResiduals = context.routines[loop.residualRoutine];
  }

  /** Discrete values may have changed the matrix. */
  distrust(): void {
    this.isStale = true;
    this.trust = 0;
  }

  /** Starting from zero makes the result independent of earlier calls, which keeps difference quotients clean. */
  solve(): boolean {
    const { x, loop } = this;
    const { slots } = this.context;
    for (let i = 0; i < x.length; i++) slots[loop.unknowns[i]] = x[i] = 0;
    this.computeResiduals();
    if (this.isStale) this.factor();
    if (!this.isRegular) return false;
    const size = this.findCorrection();
    if (!(size < Infinity)) return false;
    this.applyCorrection();
    return this.trust-- > 0 || this.refine(size);
  }

  private factor(): void {
    const { jacobian, isSparse } = this;
    const lu = (this.lu ??= isSparse ? new SparseLu(this.loop.pattern) : new DenseLu(this.x.length));
    this.isStale = this.loop.jacobian!.varies;
    jacobian.update();
    if (jacobian.version === this.factoredVersion) return;
    this.factoredVersion = jacobian.version;
    this.isRegular = jacobian.copyTo(lu instanceof SparseLu ? lu.values : lu.matrix, isSparse) && lu.factor();
  }

  /** Gives the correction's size. */
  private findCorrection(): number {
    const { correction } = this;
    const { slots } = this.context;
    const { start } = this.loop.residuals;
    for (let i = 0; i < correction.length; i++) correction[i] = slots[start + i];
    this.lu!.solve(correction);
    let size = 0;
    for (let i = 0; i < correction.length; i++) size += Math.abs(correction[i]);
    return size;
  }

  private applyCorrection(): void {
    const { x, correction } = this;
    const { slots } = this.context;
    const { unknowns } = this.loop;
    for (let i = 0; i < x.length; i++) slots[unknowns[i]] = x[i] -= correction[i];
    this.computeResiduals();
  }

  private refine(size: number): boolean {
    for (let pass = 0, lastChange = size; ; pass++) {
      const change = this.findCorrection();
      if (change <= ACCURACY * size) {
        this.trust = pass === 0 && size > 0 ? TRUSTED_SOLUTIONS : 0;
        return true;
      }
      if (pass === MAX_REFINEMENTS || !(change < 0.1 * lastChange)) {
        // What is left is the rounding of the residuals, unless the matrix is singular in all but its pivots.
        return change <= FAILURE * size || (change < Infinity && this.isWellConditioned());
      }
      lastChange = change;
      this.applyCorrection();
    }
  }

  /** Whether a known solution comes back from its right-hand side. */
  private isWellConditioned(): boolean {
    const { correction } = this;
    const known = correction.map((_, i) => 2 + Math.sin(i + 1));
    this.jacobian.multiply(known, correction);
    this.lu!.solve(correction);
    return correction.every((value, i) => Math.abs(value - known[i]) <= FAILURE);
  }
}
