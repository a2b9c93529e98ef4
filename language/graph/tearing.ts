// Chooses few unknowns of a loop to iterate on, so that the others follow one after the other.
import { graphOf, transpose, type Graph } from './graph';

export interface TearingRow {
  /** The loop's unknowns that the row needs. */
  readonly columns: readonly number[];
  /** For each of them, its coefficient where the row may be solved for it, and otherwise NaN. */
  readonly coefficients: readonly number[];
  /** Set for a row that is never solved, but gives these unknowns once it has all of `columns`. */
  readonly outputs?: readonly number[];
}

export interface Tearing {
  readonly torn: readonly number[];
  /** In the order of computation, each with the unknowns that it gives. The other rows are residuals. */
  readonly steps: readonly { readonly row: number; readonly columns: readonly number[] }[];
}

/** A chain of steps that magnifies an error in the torn unknowns by more than this is cut, or it would lose all digits. */
const MAX_GAIN = 1e7;
/** What a coefficient that varies is taken to be, like an element of a rotation. */
const TYPICAL_COEFFICIENT = 0.6;
/** In a larger loop only the unknowns near the last step are tried. */
const MAX_COLUMNS_TO_TRY_ALL = 1500;
const NEARBY_CANDIDATES = 16;
const MAX_PRUNING_WORK = 5_000_000;

/** `merits` weighs the unknowns as iteration variables; 1 is neutral. */
export function tear(rows: readonly TearingRow[], merits: readonly number[]): Tearing {
  const state = new Propagation(rows, merits.length);
  const canBeGiven = new Uint8Array(merits.length);
  for (const { columns, coefficients, outputs } of rows) {
    for (const column of outputs ?? columns.filter((_, i) => !Number.isNaN(coefficients[i]))) canBeGiven[column] = 1;
  }
  const unavoidable = [...merits.keys()].filter((column) => !canBeGiven[column]);
  state.restart(unavoidable);

  let chosen: number[] = [];
  for (let firstOpen = 0; !state.isComplete;) {
    while (state.isKnown[firstOpen]) firstOpen++;
    const candidates = merits.length <= MAX_COLUMNS_TO_TRY_ALL ? merits.keys() : [firstOpen, ...state.nearbyColumns()];
    let [best, bestScore] = [firstOpen, 0];
    for (const column of candidates) {
      if (state.isKnown[column]) continue;
      const score = merits[column] * (state.tryAssuming(column) + 1 - 1 / (1 + state.degreeOf(column)));
      if (score > bestScore) [best, bestScore] = [column, score];
    }
    chosen.push(best);
    state.assume(best);
  }

  // A later choice may have made an earlier one needless.
  if (chosen.length > 1 && chosen.length * state.edgeCount <= MAX_PRUNING_WORK) {
    for (const column of chosen.toSorted((a, b) => merits[a] - merits[b])) {
      const fewer = chosen.filter((other) => other !== column);
      state.restart([...unavoidable, ...fewer]);
      if (state.isComplete) chosen = fewer;
    }
    state.restart([...unavoidable, ...chosen]);
    // The order of the steps decides the gains, so the same choice may now fall short.
    for (const column of merits.keys()) {
      if (state.isKnown[column]) continue;
      chosen.push(column);
      state.assume(column);
    }
  }
  return { torn: [...unavoidable, ...chosen], steps: state.steps };
}

class Propagation {
  readonly isKnown: Uint8Array;
  readonly steps: { row: number; columns: readonly number[] }[] = [];
  private readonly users: Graph;
  private readonly missing: Int32Array;
  private readonly isUsed: Uint8Array;
  private readonly gains: Float64Array;
  /** The known columns in order. Those from `announced` on are not yet counted in `missing`. */
  private readonly known: number[] = [];
  private announced = 0;

  constructor(
    private readonly rows: readonly TearingRow[],
    columnCount: number,
  ) {
    this.users = transpose(
      graphOf(
        rows.map((row) => row.columns),
        columnCount,
      ),
    );
    this.isKnown = new Uint8Array(columnCount);
    this.gains = new Float64Array(columnCount);
    this.missing = Int32Array.from(rows, (row) => row.columns.length);
    this.isUsed = new Uint8Array(rows.length);
  }

  get isComplete(): boolean {
    return this.known.length === this.isKnown.length;
  }

  get edgeCount(): number {
    return this.users.columns.length;
  }

  degreeOf(column: number): number {
    return this.users.offsets[column + 1] - this.users.offsets[column];
  }

  restart(torn: readonly number[]): void {
    this.undo(0, 0);
    for (const column of torn) this.markKnown(column, 1);
    for (let row = 0; row < this.rows.length; row++) this.tryRow(row);
    this.propagate();
  }

  assume(column: number): void {
    this.markKnown(column, 1);
    this.propagate();
  }

  /** How many unknowns would be known through this one, itself included. */
  tryAssuming(column: number): number {
    const [knownCount, stepCount] = [this.known.length, this.steps.length];
    this.assume(column);
    const gained = this.known.length - knownCount;
    this.undo(knownCount, stepCount);
    return gained;
  }

  /** Open unknowns that share a row with those found last. */
  nearbyColumns(): Set<number> {
    const { offsets, columns } = this.users;
    const nearby = new Set<number>();
    for (const recent of this.known.slice(-4 * NEARBY_CANDIDATES).reverse()) {
      const end = Math.min(offsets[recent + 1], offsets[recent] + NEARBY_CANDIDATES);
      for (let edge = offsets[recent]; edge < end; edge++) {
        if (this.missing[columns[edge]] === 0) continue;
        for (const column of this.rows[columns[edge]].columns.slice(0, NEARBY_CANDIDATES)) {
          if (!this.isKnown[column] && nearby.add(column).size === NEARBY_CANDIDATES) return nearby;
        }
      }
    }
    return nearby;
  }

  private markKnown(column: number, gain: number): void {
    this.isKnown[column] = 1;
    this.gains[column] = gain;
    this.known.push(column);
  }

  private propagate(): void {
    const { offsets, columns } = this.users;
    while (this.announced < this.known.length) {
      const column = this.known[this.announced++];
      for (let edge = offsets[column]; edge < offsets[column + 1]; edge++) {
        if (--this.missing[columns[edge]] <= 1) this.tryRow(columns[edge]);
      }
    }
  }

  private tryRow(row: number): void {
    const { columns, coefficients, outputs } = this.rows[row];
    if (this.isUsed[row] || this.missing[row] !== (outputs ? 0 : 1)) return;
    let [open, squares] = [-1, 0];
    for (let i = 0; i < columns.length; i++) {
      if (!this.isKnown[columns[i]]) open = i;
      else squares += (this.gains[columns[i]] * (coefficients[i] || TYPICAL_COEFFICIENT)) ** 2;
    }
    const gain = outputs ? 1 : Math.sqrt(squares) / Math.abs(coefficients[open]);
    if (!(gain <= MAX_GAIN)) return;
    const given = outputs ? outputs.filter((column) => !this.isKnown[column]) : [columns[open]];
    this.isUsed[row] = 1;
    this.steps.push({ row, columns: given });
    for (const column of given) this.markKnown(column, gain);
  }

  private undo(knownCount: number, stepCount: number): void {
    const { offsets, columns } = this.users;
    while (this.steps.length > stepCount) this.isUsed[this.steps.pop()!.row] = 0;
    while (this.known.length > knownCount) {
      const column = this.known.pop()!;
      this.isKnown[column] = 0;
      for (let edge = offsets[column]; edge < offsets[column + 1]; edge++) this.missing[columns[edge]]++;
    }
    this.announced = knownCount;
  }
}
