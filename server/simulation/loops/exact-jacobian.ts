import type { JacobianPlan } from '../../compiler/model/compiled-model';
import type { SparsityPattern } from '../../numerics/ode';
import { areFinite } from '../slots';
import type { LoopContext } from './loop-context';

/** Carries out a `JacobianPlan` at the point where the loop's residuals were last computed. */
export class ExactJacobian {
  private readonly cells: Float64Array;
  private readonly lastCoefficients: Float64Array;
  private isAssembled = false;
  /** Counts the changes of the matrix, so that a factorization can be kept while it stands still. */
  version = 0;

  constructor(
    private readonly plan: JacobianPlan,
    private readonly pattern: SparsityPattern,
    private readonly context: LoopContext,
  ) {
    this.cells = new Float64Array(plan.cellCount);
    this.lastCoefficients = new Float64Array(plan.coefficients.count);
  }

  update(): void {
    const { slots, routines } = this.context;
    const { lastCoefficients, cells } = this;
    const { start, count } = this.plan.coefficients;
    routines[this.plan.routine]();
    let isSame = this.isAssembled;
    for (let i = 0; i < count; i++) {
      if (lastCoefficients[i] !== slots[start + i]) isSame = false;
      lastCoefficients[i] = slots[start + i];
    }
    if (isSame) return;
    const { operations } = this.plan;
    for (let i = 1; i < cells.length; i++) cells[i] = 0;
    cells[0] = 1;
    for (let i = 0; i < operations.length; i += 3) {
      cells[operations[i]] += slots[operations[i + 1]] * cells[operations[i + 2]];
    }
    this.isAssembled = true;
    this.version++;
  }

  multiply(vector: Float64Array, result: Float64Array): void {
    const { size, columnStarts, rows } = this.pattern;
    result.fill(0);
    for (let column = 0; column < size; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        result[rows[entry]] += this.cells[1 + entry] * vector[column];
      }
    }
  }

  /** In the pattern's order, or dense by columns. False where an entry is not finite. */
  copyTo(matrix: Float64Array, isSparse: boolean): boolean {
    const { size, columnStarts, rows } = this.pattern;
    const { cells } = this;
    if (isSparse) {
      for (let entry = 0; entry < rows.length; entry++) matrix[entry] = cells[1 + entry];
    } else {
      if (rows.length < size * size) matrix.fill(0);
      for (let column = 0; column < size; column++) {
        for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
          matrix[column * size + rows[entry]] = cells[1 + entry];
        }
      }
    }
    return areFinite(cells, 1, 1 + rows.length);
  }
}
