// The rows of one run: in memory, and in a temporary file once there are too many.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { whileWriting } from '../simulation/results/atomic-file';
import type { RowChunk } from './catalog';

const MEMORY_BUDGET_BYTES = 256 * 2 ** 20;

interface StoredChunk {
  readonly firstRow: number;
  readonly rowCount: number;
  /** The values, or their position in the file. */
  readonly place: Float64Array | number;
}

export class RowStore {
  rowCount = 0;
  private allTimes = new Float64Array(0);
  private readonly chunks: StoredChunk[] = [];
  private bytesInMemory = 0;
  private spill?: { folder: string; descriptor: number; size: number };

  constructor(
    readonly columnCount: number,
    private readonly memoryBudget = MEMORY_BUDGET_BYTES,
  ) {}

  get times(): Float64Array {
    return this.allTimes.subarray(0, this.rowCount);
  }

  /** Throws where the disk is full. The rows so far stay whole. */
  append({ times, values }: RowChunk): void {
    const fits = this.bytesInMemory + values.byteLength <= this.memoryBudget;
    this.chunks.push({ firstRow: this.rowCount, rowCount: times.length, place: fits ? values : this.writeOut(values) });
    if (fits) this.bytesInMemory += values.byteLength;
    if (this.rowCount + times.length > this.allTimes.length) {
      const grown = new Float64Array(2 * this.rowCount + times.length);
      grown.set(this.times);
      this.allTimes = grown;
    }
    this.allTimes.set(times, this.rowCount);
    this.rowCount += times.length;
  }

  /** A copy of one column, from row `start` to before `end`. */
  column(column: number, start = 0, end = this.rowCount): Float64Array {
    const values = new Float64Array(end - start);
    for (const chunk of this.chunks) {
      const [from, to] = [Math.max(start, chunk.firstRow), Math.min(end, chunk.firstRow + chunk.rowCount)];
      if (from < to)
        this.read(chunk, column * chunk.rowCount + from - chunk.firstRow, values.subarray(from - start, to - start));
    }
    return values;
  }

  /** The rows before `end`, a chunk at a time. */
  *chunksBefore(end = this.rowCount): Generator<RowChunk> {
    for (const chunk of this.chunks) {
      const count = Math.min(chunk.rowCount, end - chunk.firstRow);
      if (count <= 0) return;
      const values = new Float64Array(count * this.columnCount);
      if (count === chunk.rowCount) this.read(chunk, 0, values);
      for (let column = 0; count < chunk.rowCount && column < this.columnCount; column++) {
        this.read(chunk, column * chunk.rowCount, values.subarray(column * count, (column + 1) * count));
      }
      yield { times: this.times.subarray(chunk.firstRow, chunk.firstRow + count), values };
    }
  }

  dispose(): void {
    if (!this.spill) return;
    closeSync(this.spill.descriptor);
    rmSync(this.spill.folder, { recursive: true, force: true });
    this.spill = undefined;
  }

  private read({ place }: StoredChunk, offset: number, into: Float64Array): void {
    if (typeof place !== 'number') into.set(place.subarray(offset, offset + into.length));
    else readSync(this.spill!.descriptor, into, 0, into.byteLength, place + 8 * offset);
  }

  private writeOut(values: Float64Array): number {
    return whileWriting(`the result to ${tmpdir()}`, () => {
      const spill = (this.spill ??= openSpill());
      for (let done = 0; done < values.byteLength;) {
        done += writeSync(spill.descriptor, values, done, values.byteLength - done, spill.size + done);
      }
      spill.size += values.byteLength;
      return spill.size - values.byteLength;
    });
  }
}

function openSpill(): { folder: string; descriptor: number; size: number } {
  const folder = mkdtempSync(join(tmpdir(), 'acausal-rows-'));
  const descriptor = openSync(join(folder, 'rows'), 'w+');
  // Where an open file may lose its name, not even a crash leaves it behind.
  if (process.platform !== 'win32') rmSync(folder, { recursive: true });
  return { folder, descriptor, size: 0 };
}
