import type { Graph } from './graph';
import { UNMATCHED, type Matching } from './matching';

/** Component `c` has `members[offsets[c]]` up to, but without, `members[offsets[c + 1]]`. */
export interface Components {
  readonly count: number;
  readonly offsets: Int32Array;
  readonly members: Int32Array;
}

export function membersOf(components: Components, component: number): Int32Array {
  return components.members.subarray(components.offsets[component], components.offsets[component + 1]);
}

/** The strong components of a directed graph. Each comes after those it has edges to. */
export function strongComponents(graph: Graph): Components {
  return tarjan(graph, undefined);
}

/**
 * The rows in block-triangular order: each block comes after those whose matched columns it uses. Unmatched columns
 * count as known, and an unmatched row is a block of its own.
 */
export function blockTriangular(graph: Graph, matching: Matching): Components {
  return tarjan(graph, matching.rowOfColumn);
}

const FINISHED = 0x7fffffff;

function tarjan({ rowCount, offsets, columns }: Graph, rowOfColumn: Int32Array | undefined): Components {
  const discovered = new Int32Array(rowCount);
  const lowest = new Int32Array(rowCount);
  const nextEdge = offsets.slice(0, rowCount);
  const path = new Int32Array(rowCount);
  const pending = new Int32Array(rowCount);
  const members = new Int32Array(rowCount);
  const starts = new Int32Array(rowCount + 1);
  let clock = 0;
  let pendingCount = 0;
  let memberCount = 0;
  let count = 0;

  for (let root = 0; root < rowCount; root++) {
    if (discovered[root]) continue;
    path[0] = root;
    for (let depth = 0; depth >= 0;) {
      const row = path[depth];
      if (!discovered[row]) {
        discovered[row] = lowest[row] = ++clock;
        pending[pendingCount++] = row;
      }
      if (nextEdge[row] < offsets[row + 1]) {
        const column = columns[nextEdge[row]++];
        const next = rowOfColumn ? rowOfColumn[column] : column;
        if (next === UNMATCHED) continue;
        if (!discovered[next]) path[++depth] = next;
        else if (discovered[next] < lowest[row]) lowest[row] = discovered[next];
        continue;
      }
      if (lowest[row] === discovered[row]) {
        let member: number;
        do {
          member = pending[--pendingCount];
          discovered[member] = FINISHED;
          members[memberCount++] = member;
        } while (member !== row);
        starts[++count] = memberCount;
      }
      if (--depth >= 0 && lowest[row] < lowest[path[depth]]) lowest[path[depth]] = lowest[row];
    }
  }
  return { count, offsets: starts.subarray(0, count + 1), members };
}
