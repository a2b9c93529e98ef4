import type { RowChunk } from '../catalog';

/** 16 MB. */
const MAX_CHUNK_VALUES = 1 << 21;
const FIRST_CAPACITY = 1 << 12;

/** Collects rows as they come, and hands them on by columns, as plots read them. */
export class RowBuffer {
  private cells = new Float64Array(FIRST_CAPACITY);
  private used = 0;

  constructor(private readonly columnSlots: Int32Array) {}

  get isFull(): boolean {
    return this.used >= MAX_CHUNK_VALUES;
  }

  add(time: number, slots: Float64Array): void {
    const { columnSlots } = this;
    const needed = this.used + 1 + columnSlots.length;
    if (needed > this.cells.length) {
      const grown = new Float64Array(2 * needed);
      grown.set(this.cells);
      this.cells = grown;
    }
    const { cells } = this;
    let next = this.used;
    cells[next++] = time;
    for (let column = 0; column < columnSlots.length; column++) cells[next++] = slots[columnSlots[column]];
    this.used = next;
  }

  take(): RowChunk | undefined {
    const { cells } = this;
    const columnCount = this.columnSlots.length;
    const rowCount = this.used / (columnCount + 1);
    if (rowCount === 0) return undefined;
    const times = new Float64Array(rowCount);

    const values = new Float64Array(rowCount * columnCount);
    for (let row = 0, next = 0; row < rowCount; row++) {
      times[row] = cells[next++];
      for (let column = 0; column < columnCount; column++) values[column * rowCount + row] = cells[next++];
    }
    this.used = 0;
    return { times, values };
  }
}
