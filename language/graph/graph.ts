/**
 * Rows (equations) and the columns (unknowns) they touch: row `r` has `columns[offsets[r]]` up to, but without,
 * `columns[offsets[r + 1]]`. With as many rows as columns it also serves as a directed graph.
 */
export interface Graph {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
}

/** Builds a graph row by row. A column that is added twice to one row counts once. */
export class GraphBuilder {
  private readonly offsets = [0];
  private columns = new Int32Array(64);
  private size = 0;
  private readonly lastRowOf: Int32Array;

  constructor(private readonly columnCount: number) {
    this.lastRowOf = new Int32Array(columnCount).fill(-1);
  }

  add(column: number): void {
    if (this.lastRowOf[column] === this.offsets.length) return;
    this.lastRowOf[column] = this.offsets.length;
    if (this.size === this.columns.length) {
      const larger = new Int32Array(2 * this.size);
      larger.set(this.columns);
      this.columns = larger;
    }
    this.columns[this.size++] = column;
  }

  endRow(): void {
    this.offsets.push(this.size);
  }

  build(): Graph {
    return {
      rowCount: this.offsets.length - 1,
      columnCount: this.columnCount,
      offsets: new Int32Array(this.offsets),
      columns: this.columns.subarray(0, this.size),
    };
  }
}

export function graphOf(rows: Iterable<Iterable<number>>, columnCount: number): Graph {
  const builder = new GraphBuilder(columnCount);
  for (const row of rows) {
    for (const column of row) builder.add(column);
    builder.endRow();
  }
  return builder.build();
}

export function columnsOf(graph: Graph, row: number): Int32Array {
  return graph.columns.subarray(graph.offsets[row], graph.offsets[row + 1]);
}

export function transpose(graph: Graph): Graph {
  const offsets = new Int32Array(graph.columnCount + 1);
  for (let edge = 0; edge < graph.columns.length; edge++) offsets[graph.columns[edge] + 1]++;
  for (let column = 0; column < graph.columnCount; column++) offsets[column + 1] += offsets[column];
  const next = offsets.slice();
  const rows = new Int32Array(graph.columns.length);
  for (let row = 0; row < graph.rowCount; row++) {
    for (let edge = graph.offsets[row]; edge < graph.offsets[row + 1]; edge++) rows[next[graph.columns[edge]]++] = row;
  }
  return { rowCount: graph.columnCount, columnCount: graph.rowCount, offsets, columns: rows };
}
