/** LU factorization with partial pivoting. Pivots are compared relative to the largest entry of their row. */
export class DenseLu {
  /** By columns. Fill it, then call `factor`, which overwrites it. */
  readonly matrix: Float64Array;
  private readonly pivotRows: Int32Array;
  private readonly rowScales: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.pivotRows = new Int32Array(size);
    this.rowScales = new Float64Array(size);
  }

  /** False where the matrix is singular or not finite. */
  factor(): boolean {
    const { size, matrix } = this;
    this.scaleRows();
    for (let k = 0; k < size; k++) {
      if (!this.pivot(k)) return false;
      const pivotColumn = k * size;
      const inverse = (matrix[pivotColumn + k] = 1 / matrix[pivotColumn + k]);
      for (let row = k + 1; row < size; row++) matrix[pivotColumn + row] *= inverse;
      for (let column = pivotColumn + size; column < matrix.length; column += size) {
        const factor = matrix[column + k];
        if (factor === 0) continue;
        for (let row = k + 1; row < size; row++) matrix[column + row] -= factor * matrix[pivotColumn + row];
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
      let largest = 0;
      for (let entry = row; entry < matrix.length; entry += size) {
        const magnitude = Math.abs(matrix[entry]);
        if (!(magnitude <= largest)) largest = magnitude === magnitude ? magnitude : Infinity;
      }
      rowScales[row] = 1 / largest;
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
