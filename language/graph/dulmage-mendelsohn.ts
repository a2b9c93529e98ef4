import { transpose, type Graph } from './graph';
import { maximumMatching, UNMATCHED, type Matching } from './matching';

/** Rows and columns, each in ascending order. */
export interface Part {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/** The two faulty parts of a system, which are the same for every maximum matching. The rest is well determined. */
export interface Decomposition {
  readonly matching: Matching;
  /** More rows than columns: any one of its rows can be the surplus one. */
  readonly overdetermined: Part;
  /** More columns than rows: any one of its columns can be the one left without a row. */
  readonly underdetermined: Part;
}

export function dulmageMendelsohn(graph: Graph, matching: Matching = maximumMatching(graph)): Decomposition {
  const overdetermined = alternatingReach(graph, matching.rowOfColumn, unmatchedOf(matching.columnOfRow));
  const freeColumns = unmatchedOf(matching.rowOfColumn);
  if (freeColumns.length === 0) return { matching, overdetermined, underdetermined: { rows: [], columns: [] } };
  const mirrored = alternatingReach(transpose(graph), matching.columnOfRow, freeColumns);
  return { matching, overdetermined, underdetermined: { rows: mirrored.columns, columns: mirrored.rows } };
}

export function unmatchedOf(partners: Int32Array): number[] {
  const unmatched: number[] = [];
  for (let i = 0; i < partners.length; i++) if (partners[i] === UNMATCHED) unmatched.push(i);
  return unmatched;
}

/** What can be reached from `roots` by going from a row to any of its columns, and from a column to its matched row. */
export function alternatingReach(graph: Graph, rowOfColumn: Int32Array, roots: readonly number[]): Part {
  const rows = new Set(roots);
  const columns = new Set<number>();
  for (const row of rows) {
    for (let edge = graph.offsets[row]; edge < graph.offsets[row + 1]; edge++) {
      const column = graph.columns[edge];
      columns.add(column);
      if (rowOfColumn[column] !== UNMATCHED) rows.add(rowOfColumn[column]);
    }
  }
  return { rows: [...rows].sort((a, b) => a - b), columns: [...columns].sort((a, b) => a - b) };
}
