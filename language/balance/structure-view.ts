// An incidence matrix in block-triangular order, for a system that may be faulty.
import type { SourceRange } from '../diagnostics';
import { printExpr } from '../evaluation/print';
import { dulmageMendelsohn, unmatchedOf } from '../graph/dulmage-mendelsohn';
import { columnsOf, graphOf } from '../graph/graph';
import { UNMATCHED } from '../graph/matching';
import { membersOf, strongComponents } from '../graph/strong-components';
import type { EquationSystem } from './equation-system';

type Fault = 'overdetermined' | 'underdetermined';

/** Row `i` gives column `i`. Rows and columns that are left over come last. */
export interface StructureView {
  readonly rows: readonly {
    readonly label: string;
    readonly range?: SourceRange;
    readonly columns: readonly number[];
    readonly isDifferentiated?: boolean;
    readonly fault?: Fault;
  }[];
  readonly columns: readonly {
    readonly label: string;
    readonly range?: SourceRange;
    readonly role?: 'state' | 'derivative' | 'iteration';
    readonly fault?: Fault;
  }[];
  readonly loops: readonly { readonly start: number; readonly size: number; readonly isLinear?: boolean }[];
}

const LABEL_LENGTH = 100;

export function viewOfSystem({ graph, rows, variables }: EquationSystem): StructureView {
  const { matching, overdetermined, underdetermined } = dulmageMendelsohn(graph);
  const { columnOfRow, rowOfColumn } = matching;
  const needs = rows.map((_, row) =>
    [...columnsOf(graph, row)].map((column) => rowOfColumn[column]).filter((each) => each !== UNMATCHED),
  );
  const components = strongComponents(graphOf(needs, rows.length));
  const blocks = Array.from({ length: components.count }, (_, block) => membersOf(components, block)).filter(
    ([row]) => columnOfRow[row] !== UNMATCHED,
  );
  const matched = blocks.flatMap((block) => [...block]);
  const columnOrder = [...matched.map((row) => columnOfRow[row]), ...unmatchedOf(rowOfColumn)];
  const positions = new Map(columnOrder.map((column, position) => [column, position]));
  const faults = (part: 'rows' | 'columns'): Map<number, Fault> =>
    new Map([
      ...overdetermined[part].map((each): [number, Fault] => [each, 'overdetermined']),
      ...underdetermined[part].map((each): [number, Fault] => [each, 'underdetermined']),
    ]);
  const [rowFaults, columnFaults] = [faults('rows'), faults('columns')];
  return {
    rows: [...matched, ...unmatchedOf(columnOfRow)].map((row) => {
      const equation = rows[row];
      const text =
        equation?.kind === 'equality' ? `${printExpr(equation.left)} = ${printExpr(equation.right)}` : 'algorithm';
      return {
        label: text.length > LABEL_LENGTH ? `${text.slice(0, LABEL_LENGTH)}…` : text,
        range: equation?.origin.range,
        columns: [...columnsOf(graph, row)].map((column) => positions.get(column)!),
        fault: rowFaults.get(row),
      };
    }),
    columns: columnOrder.map((column) => ({
      label: variables[column].name,
      range: variables[column].range,
      fault: columnFaults.get(column),
    })),
    loops: blocks
      .filter(({ length }) => length > 1)
      .map((block) => ({ start: positions.get(columnOfRow[block[0]])!, size: block.length })),
  };
}
