import { DenseLu } from './dense-lu';
import type { SparsityPattern } from './ode';
import { SparseLu } from './sparse-lu';

/** Smaller systems, and fuller ones, are quicker to factor as dense. */
const SPARSE_FROM_SIZE = 20;
const SPARSE_BELOW_DENSITY = 0.3;

export interface LinearSolver {
  /** In the order of the pattern. `factor` leaves them as they are. */
  readonly values: Float64Array;
  /** False where the matrix is singular or not finite. */
  factor(): boolean;
  /** Replaces the right-hand side by the solution. */
  solve(x: Float64Array): void;
}

class DenseSolver implements LinearSolver {
  readonly values: Float64Array;
  private readonly lu: DenseLu;

  constructor(private readonly pattern: SparsityPattern) {
    this.values = new Float64Array(pattern.rows.length);
    this.lu = new DenseLu(pattern.size);
  }

  factor(): boolean {
    const { size, columnStarts, rows } = this.pattern;
    const { matrix } = this.lu;
    if (rows.length < matrix.length) for (let i = 0; i < matrix.length; i++) matrix[i] = 0;
    for (let column = 0; column < size; column++) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        matrix[column * size + rows[entry]] = this.values[entry];
      }
    }
    return this.lu.factor();
  }

  solve(x: Float64Array): void {
    this.lu.solve(x);
  }
}

export function createLinearSolver(pattern: SparsityPattern): LinearSolver {
  const { size, rows } = pattern;
  const isSparse = size >= SPARSE_FROM_SIZE && rows.length < SPARSE_BELOW_DENSITY * size * size;
  return isSparse ? new SparseLu(pattern) : new DenseSolver(pattern);
}
