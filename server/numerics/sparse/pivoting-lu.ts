// Left-looking sparse LU (Gilbert and Peierls, 1988). The first factorization chooses the pivots and finds the
// patterns of L and U; later ones can reuse both.
import type { SparsityPattern } from '../ode';
import { transpose } from '../sparsity';
import type { Elimination } from './fill-pattern';

/** The pivot that the ordering expects is taken while it is at least this share of the best one. */
const PIVOT_THRESHOLD = 1e-2;
/** Rows are scaled to size 1, so a large entry of U means that weak pivots have compounded, and digits are lost. */
const MAX_GROWTH = 1e4;

/** A triangle without its diagonal, by columns. */
class Triangle {
  readonly starts: Int32Array;
  rows: Int32Array;
  values: Float64Array;

  constructor(size: number, capacity: number) {
    this.starts = new Int32Array(size + 1);
    this.rows = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  reserve(capacity: number): void {
    if (capacity <= this.rows.length) return;
    const { rows, values } = this;
    (this.rows = new Int32Array(2 * capacity)).set(rows);
    (this.values = new Float64Array(2 * capacity)).set(values);
  }
}

export class PivotingLu {
  private readonly rowOrder: Int32Array;
  private readonly stepOfRow: Int32Array;
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  private readonly inversePivots: Float64Array;
  private readonly work: Float64Array;

  /** `values` and `rowScales` are read at each factorization. */
  constructor(
    private readonly pattern: SparsityPattern,
    private readonly columnOrder: Int32Array,
    private readonly values: Float64Array,
    private readonly rowScales: Float64Array,
  ) {
    const { size, rows } = pattern;
    this.rowOrder = new Int32Array(size);
    this.stepOfRow = new Int32Array(size);
    this.lower = new Triangle(size, rows.length);
    this.upper = new Triangle(size, rows.length);
    this.inversePivots = new Float64Array(size);
    this.work = new Float64Array(size);
  }

  /** What the last `factorWithPivoting` chose. */
  elimination(): Elimination {
    const { size } = this.pattern;
    const byRows = ({ starts, rows }: Triangle): SparsityPattern =>
      transpose({ size, columnStarts: starts, rows: rows.subarray(0, starts[size]) });
    const upperRows = byRows(this.upper);
    const { rowOrder, columnOrder } = this;
    return {
      rowOrder,
      columnOrder,
      lowerColumns: transpose(byRows(this.lower)),
      upperColumns: transpose(upperRows),
      upperRows,
    };
  }

  /** Replaces the right-hand side by the solution. */
  solve(x: Float64Array): void {
    const { work, rowOrder, columnOrder, rowScales, inversePivots } = this;
    const { size } = this.pattern;
    for (let k = 0; k < size; k++) work[k] = x[rowOrder[k]] * rowScales[rowOrder[k]];
    let { starts, rows, values } = this.lower;
    for (let k = 0; k < size; k++) {
      const value = work[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) work[rows[p]] -= value * values[p];
    }
    ({ starts, rows, values } = this.upper);
    for (let k = size - 1; k >= 0; k--) {
      const value = (x[columnOrder[k]] = work[k] * inversePivots[k]);
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) work[rows[p]] -= value * values[p];
    }
  }

  /** With the last pivots. False where an entry of L or U would be larger than `limit`. */
  refactor(limit: number): boolean {
    const { work, upper, stepOfRow, rowScales, values } = this;
    const { size, columnStarts, rows } = this.pattern;
    const { starts: lowerStarts, rows: lowerRows, values: lowerValues } = this.lower;
    work.fill(0);
    for (let k = 0; k < size; k++) {
      const column = this.columnOrder[k];
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        work[stepOfRow[rows[entry]]] = values[entry] * rowScales[rows[entry]];
      }
      for (let u = upper.starts[k]; u < upper.starts[k + 1]; u++) {
        const step = upper.rows[u];
        const value = (upper.values[u] = work[step]);
        work[step] = 0;
        if (Math.abs(value) > limit) return false;
        for (let p = lowerStarts[step], end = lowerStarts[step + 1]; p < end; p++) {
          work[lowerRows[p]] -= value * lowerValues[p];
        }
      }
      const inverse = (this.inversePivots[k] = 1 / work[k]);
      work[k] = 0;
      if (!Number.isFinite(inverse)) return false;
      for (let p = lowerStarts[k]; p < lowerStarts[k + 1]; p++) {
        lowerValues[p] = work[lowerRows[p]] * inverse;
        work[lowerRows[p]] = 0;
        if (!(Math.abs(lowerValues[p]) <= limit)) return false;
      }
    }
    return true;
  }

  /** False where the matrix is singular. */
  factorWithPivoting(preferredRows: Int32Array): boolean {
    const isTame = this.factorWithThreshold(preferredRows, PIVOT_THRESHOLD) && this.growth() <= MAX_GROWTH;
    return isTame || this.factorWithThreshold(preferredRows, 1);
  }

  private growth(): number {
    const { starts, values } = this.upper;
    let growth = 0;
    for (let p = 0; p < starts[this.pattern.size]; p++) growth = Math.max(growth, Math.abs(values[p]));
    return growth;
  }

  private factorWithThreshold(preferredRows: Int32Array, threshold: number): boolean {
    const { work, lower, upper, stepOfRow, rowScales, values } = this;
    const { size, columnStarts, rows } = this.pattern;
    const reach = new Reach(size, lower, stepOfRow);
    stepOfRow.fill(-1);
    work.fill(0);
    for (let k = 0; k < size; k++) {
      const column = this.columnOrder[k];
      reach.clear();
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        work[rows[entry]] = values[entry] * rowScales[rows[entry]];
        reach.add(rows[entry]);
      }
      upper.reserve(upper.starts[k] + size);
      lower.reserve(lower.starts[k] + size);
      this.eliminateColumn(k, reach);
      if (!this.choosePivot(k, reach, preferredRows[column], threshold)) return false;
    }
    for (let p = 0; p < lower.starts[size]; p++) lower.rows[p] = stepOfRow[lower.rows[p]];
    return true;
  }

  private eliminateColumn(k: number, reach: Reach): void {
    const { work, upper, stepOfRow } = this;
    const { starts, rows, values } = this.lower;
    let count = upper.starts[k];
    for (let i = reach.count - 1; i >= 0; i--) {
      const row = reach.rows[i];
      const step = stepOfRow[row];
      if (step < 0) continue;
      const value = (upper.values[count] = work[row]);
      upper.rows[count++] = step;
      work[row] = 0;
      for (let p = starts[step], end = starts[step + 1]; p < end; p++) work[rows[p]] -= value * values[p];
    }
    upper.starts[k + 1] = count;
  }

  private choosePivot(k: number, reach: Reach, preferredRow: number, threshold: number): boolean {
    const { work, lower, stepOfRow } = this;
    let pivotRow = -1;
    let largest = 0;
    for (let i = 0; i < reach.count; i++) {
      if (!(Math.abs(work[reach.rows[i]]) > largest)) continue;
      pivotRow = reach.rows[i];
      largest = Math.abs(work[pivotRow]);
    }
    if (pivotRow < 0 || largest === Infinity) return false;
    if (Math.abs(work[preferredRow]) > threshold * largest) pivotRow = preferredRow;
    const inverse = (this.inversePivots[k] = 1 / work[pivotRow]);
    this.rowOrder[k] = pivotRow;
    stepOfRow[pivotRow] = k;
    let count = lower.starts[k];
    for (let i = 0; i < reach.count; i++) {
      const row = reach.rows[i];
      if (stepOfRow[row] < 0) {
        lower.rows[count] = row;
        lower.values[count++] = work[row] * inverse;
      }
      work[row] = 0;
    }
    lower.starts[k + 1] = count;
    return true;
  }
}

/** The rows that a column fills in, found depth first through L: each row comes after all that it changes. */
class Reach {
  readonly rows: Int32Array;
  count = 0;
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly stack: Int32Array;
  private readonly positions: Int32Array;

  constructor(
    size: number,
    private readonly lower: Triangle,
    private readonly stepOfRow: Int32Array,
  ) {
    this.rows = new Int32Array(size);
    this.marks = new Int32Array(size);
    this.stack = new Int32Array(size);
    this.positions = new Int32Array(size);
  }

  clear(): void {
    this.count = 0;
    this.mark++;
  }

  add(root: number): void {
    const { marks, mark, stack, positions, stepOfRow } = this;
    const { starts, rows } = this.lower;
    if (marks[root] === mark) return;
    stack[0] = root;
    for (let depth = 0; depth >= 0;) {
      const row = stack[depth];
      const step = stepOfRow[row];
      const end = step < 0 ? 0 : starts[step + 1];
      let p = marks[row] === mark ? positions[depth] : step < 0 ? 0 : starts[step];
      marks[row] = mark;
      while (p < end && marks[rows[p]] === mark) p++;
      if (p < end) {
        positions[depth] = p + 1;
        stack[++depth] = rows[p];
      } else this.rows[this.count++] = stack[depth--];
    }
  }
}
