import type { SparsityPattern } from '../ode';
import { PAGE_BYTES } from '../wasm/module-builder';
import { type Elimination, inversePermutation } from './fill-pattern';
import { compileSupernodal, type Layout, type SupernodalCode, type TriangleLayout } from './supernodal-code';

/** Shorter lines gain nothing from being worked on together. */
const LEAST_SHARED_ENTRIES = 3;
/** Addresses are signed 32-bit numbers. */
const MAX_BYTES = 2 ** 31;

/** Whether line `k` holds `k + 1`, and after it exactly what line `k + 1` holds. */
function continuesIntoNext({ size, columnStarts: starts, rows }: SparsityPattern, k: number): boolean {
  const length = k + 1 < size ? starts[k + 2] - starts[k + 1] : 0;
  if (length < LEAST_SHARED_ENTRIES || starts[k + 1] - starts[k] !== length + 1 || rows[starts[k]] !== k + 1)
    return false;
  for (let i = 0; i < length; i++) if (rows[starts[k] + 1 + i] !== rows[starts[k + 1] + i]) return false;
  return true;
}

function runsOf(lines: SparsityPattern, isForward: boolean): Int32Array {
  const runs = new Int32Array(lines.size).fill(1);
  if (isForward) for (let k = lines.size - 2; k >= 0; k--) runs[k] += continuesIntoNext(lines, k) ? runs[k + 1] : 0;
  else for (let k = 1; k < lines.size; k++) runs[k] += continuesIntoNext(lines, k - 1) ? runs[k - 1] : 0;
  return runs;
}

function writeOffsets(target: Int32Array, positions: Int32Array): void {
  for (let i = 0; i < positions.length; i++) target[i] = 4 * positions[i];
}

/** The numerical part of a large sparse LU factorization with fixed pivots. */
export class SupernodalLu {
  private readonly code: SupernodalCode;
  private readonly values: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly vector: Float64Array;

  constructor(
    private readonly pattern: SparsityPattern,
    { rowOrder, columnOrder, lowerColumns, upperColumns, upperRows }: Elimination,
  ) {
    const { size, rows } = pattern;
    let bytes = 0;
    const tables = new Map<Int32Array, number>();
    const reals = (count: number): number => (bytes += 8 * count) - 8 * count;
    const table = (positions: Int32Array): number =>
      tables.get(positions) ?? tables.set(positions, reals(Math.ceil(positions.length / 2))).get(positions)!;
    const runs = [runsOf(lowerColumns, true), runsOf(upperRows, false)];
    const triangle = (lines: SparsityPattern, lineRuns: Int32Array): TriangleLayout => ({
      starts: table(lines.columnStarts),
      indices: table(lines.rows),
      values: reals(lines.rows.length),
      runs: table(lineRuns),
    });
    const stepOfRow = inversePermutation(rowOrder);
    const layout: Layout = {
      size,
      hasSupernodes: runs.some((each) => each.some((run) => run > 1)),
      work: reals(size),
      vector: reals(size),
      rowScales: reals(size),
      inversePivots: reals(size),
      cursors: reals(size),
      rowOrder: table(rowOrder),
      columnOrder: table(columnOrder),
      matrix: {
        starts: table(pattern.columnStarts),
        steps: table(rows.map((row) => stepOfRow[row])),
        values: reals(rows.length),
      },
      upperColumns: { starts: table(upperColumns.columnStarts), indices: table(upperColumns.rows) },
      lower: triangle(lowerColumns, runs[0]),
      upper: triangle(upperRows, runs[1]),
    };
    if (bytes >= MAX_BYTES) throw new RangeError('The allocation failed: the LU factors are too large.');
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
    for (const [positions, address] of tables)
      writeOffsets(new Int32Array(memory.buffer, address, positions.length), positions);
    this.values = new Float64Array(memory.buffer, layout.matrix.values, rows.length);
    this.rowScales = new Float64Array(memory.buffer, layout.rowScales, size);
    this.vector = new Float64Array(memory.buffer, layout.vector, size);
    this.code = compileSupernodal(layout, memory);
  }

  /** False where an entry of L or U would be larger than `limit`. */
  factor(values: Float64Array, rowScales: Float64Array, limit: number): boolean {
    const { rows } = this.pattern;
    const scaled = this.values;
    for (let entry = 0; entry < rows.length; entry++) scaled[entry] = values[entry] * rowScales[rows[entry]];
    this.rowScales.set(rowScales);
    return this.code.factor(limit) === 1;
  }

  solve(x: Float64Array): void {
    this.vector.set(x);
    this.code.solve();
    x.set(this.vector);
  }
}
