/** LU factorization with partial pivoting. Pivots are compared relative to the size of their row. */
export class DenseLu {
  /** By columns. Fill it, then call `factor`, which overwrites it. */
  readonly matrix: Float64Array;
  private readonly pivotRows: Int32Array;
  private readonly rowScales: Float64Array;
  /** The nonzero rows below the pivot: the matrices of loops are mostly zeros. */
  private readonly filledRows: Int32Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.pivotRows = new Int32Array(size);
    this.rowScales = new Float64Array(size);
    this.filledRows = new Int32Array(size);
  }

  /** False where the matrix is singular or not finite. */
  factor(): boolean {
    const { size, matrix, filledRows } = this;
    this.scaleRows();
    for (let k = 0; k < size; k++) {
      if (!this.pivot(k)) return false;
      const pivotColumn = k * size;
      const inverse = (matrix[pivotColumn + k] = 1 / matrix[pivotColumn + k]);
      let filled = 0;
      for (let row = k + 1; row < size; row++) {
        if (matrix[pivotColumn + row] === 0) continue;
        matrix[pivotColumn + row] *= inverse;
        filledRows[filled++] = row;
      }
      for (let column = pivotColumn + size; filled > 0 && column < matrix.length; column += size) {
        const factor = matrix[column + k];
        if (factor === 0) continue;
        for (let i = 0; i < filled; i++) matrix[column + filledRows[i]] -= factor * matrix[pivotColumn + filledRows[i]];
      }
    }
    return true;
  }

  /** Replaces the right-hand side by the solution. */
  solve(x: Float64Array): void {
    const { size, matrix, pivotRows } = this;
    for (let k = 0; k < size; k++) {
      const value = x[pivotRows[k]];
      x[pivotRows[k]] = x[k];
      x[k] = value;
      for (let row = k + 1; row < size; row++) x[row] -= value * matrix[k * size + row];
    }
    for (let k = size - 1; k >= 0; k--) {
      const value = (x[k] *= matrix[k * size + k]);
      for (let row = 0; row < k; row++) x[row] -= value * matrix[k * size + row];
    }
  }

  private scaleRows(): void {
    const { size, matrix, rowScales } = this;
    for (let row = 0; row < size; row++) {
      let sum = 0;
      for (let entry = row; entry < matrix.length; entry += size) sum += Math.abs(matrix[entry]);
      rowScales[row] = 1 / sum;
    }
  }

  /** Swaps rows in the columns from `k` on only; `solve` repeats the swaps in step with the elimination. */
  private pivot(k: number): boolean {
    const { size, matrix, rowScales } = this;
    let best = k;
    let largest = 0;
    for (let row = k; row < size; row++) {
      const magnitude = Math.abs(matrix[k * size + row]) * rowScales[row];
      if (magnitude > largest) {
        largest = magnitude;
        best = row;
      }
    }
    this.pivotRows[k] = best;
    if (best !== k) {
      rowScales[best] = rowScales[k];
      for (let column = k * size; column < matrix.length; column += size) {
        const value = matrix[column + best];
        matrix[column + best] = matrix[column + k];
        matrix[column + k] = value;
      }
    }
    return largest > 0 && largest < Infinity;
  }
}
