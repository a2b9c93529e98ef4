import type { SparsityPattern } from '../ode';
import { transpose } from '../sparsity';

/** Which pivots an LU factorization takes, and what its triangles hold. Their rows and columns count steps. */
export interface Elimination {
  readonly rowOrder: Int32Array;
  readonly columnOrder: Int32Array;
  /** These three are without the diagonal, with ascending entries. */
  readonly lowerColumns: SparsityPattern;
  readonly upperColumns: SparsityPattern;
  readonly upperRows: SparsityPattern;
}

export function inversePermutation(order: Int32Array): Int32Array {
  const positions = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]] = position;
  return positions;
}

/** The graph of A + Aᵀ without its diagonal, where row `r` of A counts as node `nodeOfRow[r]`. */
export function symmetricGraph({ size, columnStarts, rows }: SparsityPattern, nodeOfRow: Int32Array): SparsityPattern {
  const ends = new Int32Array(size + 1);
  for (let column = 0; column < size; column++) ends[column + 1] = columnStarts[column + 1] - columnStarts[column];
  for (let entry = 0; entry < rows.length; entry++) ends[nodeOfRow[rows[entry]] + 1]++;
  for (let node = 0; node < size; node++) ends[node + 1] += ends[node];
  const neighbours = new Int32Array(2 * rows.length);
  for (let column = 0; column < size; column++) {
    for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
      const node = nodeOfRow[rows[entry]];
      neighbours[ends[node]++] = column;
      neighbours[ends[column]++] = node;
    }
  }
  const starts = new Int32Array(size + 1);
  const seenFor = new Int32Array(size).fill(-1);
  for (let node = 0, read = 0, count = 0; node < size; node++) {
    for (seenFor[node] = node; read < ends[node]; read++) {
      const other = neighbours[read];
      if (seenFor[other] !== node) neighbours[count++] = other;
      seenFor[other] = node;
    }
    starts[node + 1] = count;
  }
  return { size, columnStarts: starts, rows: neighbours };
}

/**
 * The fill of a symmetric graph when each column takes its own pivot row, found without any arithmetic: a column of U
 * is what its neighbours reach in the elimination tree (Liu, 1990).
 */
export function symmetricElimination(
  graph: SparsityPattern,
  columnOrder: Int32Array,
  pivotRows: Int32Array,
): Elimination {
  const { size } = graph;
  const stepOf = inversePermutation(columnOrder);
  const parents = new Int32Array(size).fill(-1);
  const seenFor = new Int32Array(size);
  const columnStarts = new Int32Array(size + 1);
  let rows = new Int32Array(2 * size + graph.rows.length);
  for (let k = 0, count = 0; k < size; k++) {
    if (count + size > rows.length) rows = grown(rows);
    seenFor[k] = k;
    for (let entry = graph.columnStarts[columnOrder[k]]; entry < graph.columnStarts[columnOrder[k] + 1]; entry++) {
      for (let step = stepOf[graph.rows[entry]]; step < k && seenFor[step] !== k; step = parents[step]) {
        seenFor[step] = k;
        rows[count++] = step;
        if (parents[step] < 0) parents[step] = k;
      }
    }
    columnStarts[k + 1] = count;
  }
  const upperRows = transpose({ size, columnStarts, rows: rows.subarray(0, columnStarts[size]) });
  const rowOrder = columnOrder.map((column) => pivotRows[column]);
  return { rowOrder, columnOrder, lowerColumns: upperRows, upperColumns: transpose(upperRows), upperRows };
}

function grown(values: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(2 * values.length);
  larger.set(values);
  return larger;
}
