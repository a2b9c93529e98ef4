import type { SparsityPattern } from './ode';

export function patternOf(columns: readonly (readonly number[])[]): SparsityPattern {
  const columnStarts = new Int32Array(columns.length + 1);
  columns.forEach((rows, column) => (columnStarts[column + 1] = columnStarts[column] + rows.length));
  return { size: columns.length, columnStarts, rows: Int32Array.from(columns.flat()) };
}

/** Its entries are in the order of a dense matrix by columns. */
export function fullPattern(size: number): SparsityPattern {
  return {
    size,
    columnStarts: Int32Array.from({ length: size + 1 }, (_, column) => column * size),
    rows: Int32Array.from({ length: size * size }, (_, entry) => entry % size),
  };
}

export function transpose({ size, columnStarts, rows }: SparsityPattern): SparsityPattern {
  const starts = new Int32Array(size + 1);
  for (let entry = 0; entry < rows.length; entry++) starts[rows[entry] + 1]++;
  for (let row = 0; row < size; row++) starts[row + 1] += starts[row];
  const next = starts.slice();
  const columns = new Int32Array(rows.length);
  for (let column = 0; column < size; column++) {
    for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
      columns[next[rows[entry]]++] = column;
    }
  }
  return { size, columnStarts: starts, rows: columns };
}

export function withoutRows({ size, columnStarts, rows }: SparsityPattern, isDropped: Uint8Array): SparsityPattern {
  const kept = (column: number): number[] =>
    [...rows.subarray(columnStarts[column], columnStarts[column + 1])].filter((row) => !isDropped[row]);
  return patternOf(Array.from({ length: size }, (_, column) => kept(column)));
}

/** Marks the few rows, such as that of a sum over all states, that alone would make the colours many. */
export function findDenseRows({ size, rows }: SparsityPattern): Uint8Array | undefined {
  const lengths = new Int32Array(size);
  for (let entry = 0; entry < rows.length; entry++) lengths[rows[entry]]++;
  const limit = 20 + (5 * rows.length) / size;
  return lengths.some((length) => length > limit)
    ? Uint8Array.from(lengths, (length) => Number(length > limit))
    : undefined;
}

/** The pattern with a full diagonal, and which of its entries that diagonal is. */
export function withDiagonal(pattern: SparsityPattern): { pattern: SparsityPattern; diagonal: Int32Array } {
  const { size, columnStarts, rows } = pattern;
  const starts = new Int32Array(size + 1);
  const merged = new Int32Array(rows.length + size);
  const diagonal = new Int32Array(size);
  let count = 0;
  for (let column = 0; column < size; column++) {
    const end = columnStarts[column + 1];
    let entry = columnStarts[column];
    while (entry < end && rows[entry] < column) merged[count++] = rows[entry++];
    if (entry < end && rows[entry] === column) entry++;
    diagonal[column] = count;
    merged[count++] = column;
    while (entry < end) merged[count++] = rows[entry++];
    starts[column + 1] = count;
  }
  return { pattern: { size, columnStarts: starts, rows: merged.subarray(0, count) }, diagonal };
}

/** Groups the columns so that no two of a group share a row: one evaluation then gives all their differences. */
export function colourColumns(pattern: SparsityPattern): Int32Array[] {
  const { size, columnStarts, rows } = pattern;
  const byRows = transpose(pattern);
  const colours = new Int32Array(size);
  const takenFor = new Int32Array(size + 1).fill(-1);
  const groups: number[][] = [];
  for (let column = 0; column < size; column++) {
    let taken = 0;
    for (let entry = columnStarts[column]; entry < columnStarts[column + 1] && taken < groups.length; entry++) {
      const end = byRows.columnStarts[rows[entry] + 1];
      for (let other = byRows.columnStarts[rows[entry]]; other < end && byRows.rows[other] < column; other++) {
        const colour = colours[byRows.rows[other]];
        if (takenFor[colour] !== column) taken++;
        takenFor[colour] = column;
      }
    }
    let colour = 0;
    while (takenFor[colour] === column) colour++;
    colours[column] = colour;
    (groups[colour] ??= []).push(column);
  }
  return groups.map((group) => Int32Array.from(group));
}

/** A row of its own for each column, the diagonal where possible; undefined if the pattern is singular. */
export function matchRows({ size, columnStarts, rows }: SparsityPattern): Int32Array | undefined {
  const rowOf = new Int32Array(size).fill(-1);
  const columnOf = new Int32Array(size).fill(-1);
  for (let column = 0; column < size; column++) {
    for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
      if (rows[entry] === column) rowOf[column] = columnOf[column] = column;
    }
  }
  const reachedFrom = new Int32Array(size);
  const visitedFor = new Int32Array(size).fill(-1);
  const findFreeRow = (root: number): number => {
    const queue = [root];
    for (const column of queue) {
      for (let entry = columnStarts[column]; entry < columnStarts[column + 1]; entry++) {
        const row = rows[entry];
        if (visitedFor[row] === root) continue;
        visitedFor[row] = root;
        reachedFrom[row] = column;
        if (columnOf[row] < 0) return row;
        queue.push(columnOf[row]);
      }
    }
    return -1;
  };
  for (let root = 0; root < size; root++) {
    if (rowOf[root] >= 0) continue;
    let row = findFreeRow(root);
    if (row < 0) return undefined;
    while (row >= 0) {
      const column = (columnOf[row] = reachedFrom[row]);
      [rowOf[column], row] = [row, rowOf[column]];
    }
  }
  return rowOf;
}
