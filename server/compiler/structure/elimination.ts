// Sparse Gaussian elimination, to learn which rows of a Jacobian depend on each other and which columns they fix.
import type { Expr } from '../../../language/typed/expression';
import type { Variable } from '../../../language/typed/variable';
import { addRounded } from '../symbolic/linear-form';
import { Use, type Incidence } from './incidence';

export interface Entry {
  /** For an entry that varies: an arbitrary number, which cancels with no other. */
  readonly value: number;
  readonly isConstant: boolean;
  /** Kept only by an elimination with `combine`. */
  readonly expr?: Expr;
}

export type Row = Map<number, Entry>;

export interface Pivot {
  readonly row: number;
  readonly column: number;
  /** The row as it was when it became the pivot. */
  readonly entries: Row;
  /** `factor` times this row was added to each of these. */
  readonly updates: readonly { readonly row: number; readonly factor: number }[];
}

/** Gives `entry - inColumn / pivot * inRow`. */
export type Combine = (entry: Entry | undefined, inColumn: Entry, pivot: Entry, inRow: Entry) => Expr;

/** Rounding errors add up over the steps. Physical coefficients seldom agree in this many digits by chance. */
export const CANCELLATION = 1e-12;
const PIVOT_THRESHOLD = 1e-3;

/** The rows of the Jacobian by the variables that have a column. */
export function jacobianRows(
  incidences: readonly Incidence[],
  columnOf: (variable: Variable) => number | undefined,
): Row[] {
  let seed = 1;
  return incidences.map(({ variables, uses, coefficients }) => {
    const row: Row = new Map();
    variables.forEach((variable, i) => {
      const column = uses[i] === Use.smooth ? columnOf(variable) : undefined;
      if (column === undefined) return;
      const isConstant = !Number.isNaN(coefficients[i]) && !row.has(column);
      seed = (seed * 48271) % 2147483647;
      row.set(column, { value: isConstant ? coefficients[i] : 0.5 + seed / 2147483647, isConstant });
    });
    return row;
  });
}

export class Elimination {
  readonly pivots: Pivot[] = [];
  readonly isPivotRow: Uint8Array;
  readonly isPivotColumn: Uint8Array;
  /** For each column, the rows that have an entry in it and are no pivots yet. */
  readonly rowsOf: Set<number>[];
  /** How many more entries may be updated. Once it is spent, no further pivots are taken. */
  budget = Infinity;

  constructor(
    readonly rows: readonly Row[],
    columnCount: number,
    private readonly combine?: Combine,
  ) {
    this.isPivotRow = new Uint8Array(rows.length);
    this.isPivotColumn = new Uint8Array(columnCount);
    this.rowsOf = Array.from({ length: columnCount }, () => new Set<number>());
    rows.forEach((entries, row) => entries.forEach((_, column) => this.rowsOf[column].add(row)));
  }

  /** Pivots in as many of the columns as possible, the sparsest first, and among equals the first in the list. */
  eliminate(columns: readonly number[], isConstantOnly = false): void {
    const isWanted = new Set(columns);
    const byCount: number[][] = [];
    let lowest = 1;
    const enqueue = (column: number): void => {
      const count = this.rowsOf[column].size;
      if (count === 0) return;
      (byCount[count] ??= []).push(column);
      lowest = Math.min(lowest, count);
    };
    columns.toReversed().forEach(enqueue);
    while (lowest < byCount.length && this.budget > 0) {
      const column = byCount[lowest]?.pop();
      if (column === undefined) lowest++;
      if (column === undefined || this.rowsOf[column].size !== lowest) continue;
      const row = this.pivotRowOf(column, isConstantOnly);
      if (row === undefined) continue;
      this.pivot(row, column);
      for (const touched of this.rows[row].keys()) if (isWanted.has(touched)) enqueue(touched);
    }
  }

  private pivotRowOf(column: number, isConstantOnly: boolean): number | undefined {
    const sizeOf = (row: number): number => {
      const { value, isConstant } = this.rows[row].get(column)!;
      return isConstant || !isConstantOnly ? Math.abs(value) : 0;
    };
    let largest = 0;
    for (const row of this.rowsOf[column]) largest = Math.max(largest, sizeOf(row));
    let best: number | undefined;
    for (const row of this.rowsOf[column]) {
      if (sizeOf(row) <= PIVOT_THRESHOLD * largest) continue;
      if (best === undefined || this.rows[row].size < this.rows[best].size) best = row;
    }
    return best;
  }

  pivot(row: number, column: number): void {
    const entries = this.rows[row];
    const pivot = entries.get(column)!;
    this.isPivotRow[row] = this.isPivotColumn[column] = 1;
    for (const other of entries.keys()) this.rowsOf[other].delete(row);
    const updates: { row: number; factor: number }[] = [];
    for (const target of this.rowsOf[column]) {
      const changed = this.rows[target];
      const inColumn = changed.get(column)!;
      const factor = -inColumn.value / pivot.value;
      changed.delete(column);
      updates.push({ row: target, factor });
      this.budget -= entries.size;
      for (const [other, inRow] of entries) {
        if (other === column) continue;
        const entry = changed.get(other);
        const value = addRounded(entry?.value ?? 0, factor * inRow.value, CANCELLATION);
        if (value === 0) {
          changed.delete(other);
          this.rowsOf[other].delete(target);
          continue;
        }
        const isConstant = (entry?.isConstant ?? true) && inColumn.isConstant && pivot.isConstant && inRow.isConstant;
        changed.set(other, { value, isConstant, expr: this.combine?.(entry, inColumn, pivot, inRow) });
        this.rowsOf[other].add(target);
      }
    }
    this.rowsOf[column].clear();
    this.pivots.push({ row, column, entries, updates });
  }

  /** The rows that have become zero. */
  dependentRows(): number[] {
    return [...this.rows.keys()].filter((row) => !this.isPivotRow[row] && this.rows[row].size === 0);
  }

  /** The weights of the original rows whose sum this row now is. */
  combinationOf(row: number): Map<number, number> {
    const weights = new Map([[row, 1]]);
    for (let step = this.pivots.length - 1; step >= 0; step--) {
      let weight = 0;
      for (const update of this.pivots[step].updates) {
        weight = addRounded(weight, update.factor * (weights.get(update.row) ?? 0), CANCELLATION);
      }
      if (weight !== 0) weights.set(this.pivots[step].row, weight);
    }
    return weights;
  }

  /** The columns that can change along with this one, which is no pivot, while every row holds. */
  nullSpaceOf(column: number): number[] {
    const changes = new Map([[column, 1]]);
    for (const { column: own, entries } of this.pivots.toReversed()) {
      let sum = 0;
      for (const [other, { value }] of entries) sum = addRounded(sum, value * (changes.get(other) ?? 0), CANCELLATION);
      if (sum !== 0) changes.set(own, -sum / entries.get(own)!.value);
    }
    return [...changes.keys()];
  }
}
