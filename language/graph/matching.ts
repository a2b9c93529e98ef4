import type { Graph } from './graph';

export const UNMATCHED = -1;

export interface Matching {
  readonly columnOfRow: Int32Array;
  readonly rowOfColumn: Int32Array;
}

export function emptyMatching(graph: Graph): Matching {
  return {
    columnOfRow: new Int32Array(graph.rowCount).fill(UNMATCHED),
    rowOfColumn: new Int32Array(graph.columnCount).fill(UNMATCHED),
  };
}

export function maximumMatching(graph: Graph): Matching {
  const matching = emptyMatching(graph);
  const rows = new Array<number>(graph.rowCount);
  for (let row = 0; row < graph.rowCount; row++) rows[row] = row;
  extendMatching(graph, matching, rows);
  return matching;
}

/**
 * Matches as many of `rows` as possible, and gives those that are left. What is matched stays matched, so calling it
 * for one group of rows after another gives the earlier groups priority.
 *
 * This is Pothen and Fan's algorithm: in each phase, disjoint depth-first searches with look-ahead. Phases scan the rows
 * in alternating directions, which avoids the slow cases of a fixed order.
 */
export function extendMatching(graph: Graph, matching: Matching, rows: readonly number[]): number[] {
  const { offsets, columns } = graph;
  const { columnOfRow, rowOfColumn } = matching;
  let open = rows.filter((row) => columnOfRow[row] === UNMATCHED);
  if (open.length === 0) return open;

  const lookAhead = offsets.slice(0, graph.rowCount);
  const visitedIn = new Int32Array(graph.columnCount);
  const path = new Int32Array(graph.rowCount);
  const tried = new Int32Array(graph.rowCount);

  const freeColumnOf = (row: number): number => {
    while (lookAhead[row] < offsets[row + 1]) {
      const column = columns[lookAhead[row]++];
      if (rowOfColumn[column] === UNMATCHED) return column;
    }
    return UNMATCHED;
  };

  const flipPath = (last: number, free: number): void => {
    for (let depth = last, column = free; depth >= 0; depth--) {
      const row = path[depth];
      const released = columnOfRow[row];
      columnOfRow[row] = column;
      rowOfColumn[column] = row;
      column = released;
    }
  };

  const augment = (root: number, phase: number): boolean => {
    path[0] = root;
    tried[0] = 0;
    for (let depth = 0; depth >= 0;) {
      const row = path[depth];
      const free = freeColumnOf(row);
      if (free !== UNMATCHED) {
        flipPath(depth, free);
        return true;
      }
      if (tried[depth] === offsets[row + 1] - offsets[row]) {
        depth--;
        continue;
      }
      const step = tried[depth]++;
      const column = columns[phase & 1 ? offsets[row] + step : offsets[row + 1] - 1 - step];
      if (visitedIn[column] === phase) continue;
      visitedIn[column] = phase;
      path[++depth] = rowOfColumn[column];
      tried[depth] = 0;
    }
    return false;
  };

  for (let phase = 1; ; phase++) {
    const left = open.filter((row) => !augment(row, phase));
    if (left.length === open.length || left.length === 0) return left;
    open = left;
  }
}
