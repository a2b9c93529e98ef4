import { fail } from '../../../language/diagnostics';
import type { Variable } from '../../../language/typed/variable';
import type { SparsityPattern } from '../../numerics/ode';
import type { Task } from './task';

/** A Jacobian with more entries could be neither stored nor factored. */
export const MAX_JACOBIAN_ENTRIES = 200_000_000;

/** Ascending. Most are short, and a short typed array is costly to make. */
export type Columns = readonly number[];

const EMPTY: Columns = [];

/** Where one of the lists holds all the others, that list itself. */
export function unionOf(lists: readonly Columns[]): Columns {
  if (lists.length <= 1) return lists[0] ?? EMPTY;
  if (lists.length === 2) return merge(lists[0], lists[1]);
  const half = lists.length >> 1;
  return merge(unionOf(lists.slice(0, half)), unionOf(lists.slice(half)));
}

function merge(a: Columns, b: Columns): Columns {
  if (a === b || b.length === 0) return a;
  const merged: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const next = j >= b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
    if (i < a.length && a[i] === next) i++;
    if (j < b.length && b[j] === next) j++;
    merged.push(next);
  }
  return merged.length === a.length ? a : merged.length === b.length ? b : merged.slice();
}

export function patternOfRows(columnsByRow: readonly Columns[]): SparsityPattern {
  const size = columnsByRow.length;
  const entries = columnsByRow.reduce((sum, columns) => sum + columns.length, 0);
  if (entries > MAX_JACOBIAN_ENTRIES) {
    fail('limit', `The model couples ${size} variables so closely that its Jacobian has ${entries} entries.`);
  }
  const columnStarts = new Int32Array(size + 1);
  for (const columns of columnsByRow) for (const column of columns) columnStarts[column + 1]++;
  for (let column = 0; column < size; column++) columnStarts[column + 1] += columnStarts[column];
  const next = columnStarts.slice();
  const rows = new Int32Array(entries);
  columnsByRow.forEach((columns, row) => {
    for (const column of columns) rows[next[column]++] = row;
  });
  return { size, columnStarts, rows };
}

/** Which states each derivative depends on, through the tasks that compute the derivatives. */
export function stateJacobianPattern(
  states: readonly Variable[],
  derivatives: readonly Variable[],
  tasks: readonly Task[],
  variableCount: number,
): SparsityPattern {
  const statesOf = new Array<Columns | undefined>(variableCount).fill(undefined);
  states.forEach((state, column) => (statesOf[state.index] = [column]));
  for (const { reads, writes } of tasks) {
    const inputs: Columns[] = [];
    for (const read of reads) if (statesOf[read.index]) inputs.push(statesOf[read.index]!);
    const union = unionOf(inputs);
    for (const written of writes) statesOf[written.index] = union;
  }
  return patternOfRows(derivatives.map((derivative) => statesOf[derivative.index] ?? EMPTY));
}
