// What people see of a result: charts and tables, or their text in a terminal.
import type { Report, Table } from '../../protocol/chart';
import { counted, formatNumber } from '../../protocol/format-number';
import type { StudyResult } from '../../protocol/study';
import { presentLinearization, presentSensitivity } from './linear';
import type { Presentation } from './presentation';
import { presentEstimation, presentOptimization } from './search';
import { presentSteady } from './steady';
import { presentSurrogate, presentSweep } from './sweep';

const MAX_SHOWN_ROWS = 500;
const MAX_PRINTED_ROWS = 30;
const MAX_PRINTED_COLUMNS = 10;

function present(result: StudyResult): Presentation {
  switch (result.kind) {
    case 'steady':
      return presentSteady(result);
    case 'sweep':
      return presentSweep(result);
    case 'sensitivity':
      return presentSensitivity(result);
    case 'linearize':
      return presentLinearization(result);
    case 'estimate':
      return presentEstimation(result);
    case 'optimize':
      return presentOptimization(result);
    case 'surrogate':
      return presentSurrogate(result);
  }
}

/** Leaves out empty tables and columns, and says in the title where rows are left out. */
function tidied(tables: readonly Table[], maxRows: number): Table[] {
  return tables
    .filter(({ rows }) => rows.length > 0)
    .map(({ title, header, rows }) => {
      const shown = rows.slice(0, maxRows);
      const isUsed = header.map((_, column) => shown.some((row) => row[column] !== ''));
      const used = <T>(cells: readonly T[]): T[] => cells.filter((_, column) => isUsed[column]);
      return {
        title: rows.length > maxRows ? `${title} (the first ${maxRows} of ${counted(rows.length, 'row')})` : title,
        header: used(header),
        rows: shown.map(used),
      };
    });
}

export function studyReport(result: StudyResult): Report {
  const { title, subtitle, charts, tables } = present(result);
  return { title: `${title}: ${result.model}`, subtitle, charts, tables: tidied(tables, MAX_SHOWN_ROWS) };
}

export function mainTable(result: StudyResult): Table {
  const { data, tables } = present(result);
  return data ?? tables[0];
}

function tableLines({ title = '', header, rows }: Table): string[] {
  const texts = [header, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? formatNumber(cell, 7) : cell)),
  );
  const widths = header.map((_, column) => Math.max(...texts.map((row) => row[column].length)));
  const aligned = (text: string, column: number): string =>
    typeof rows[0][column] === 'number' ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  const lineOf = (row: string[]): string =>
    [...row.slice(0, MAX_PRINTED_COLUMNS).map(aligned), ...(row.length > MAX_PRINTED_COLUMNS ? ['…'] : [])].join('  ');
  return ['', title, ...texts.map((row) => `  ${lineOf(row)}`.trimEnd())];
}

/** Lines for a terminal. */
export function studySummary(result: StudyResult): string[] {
  const { title, subtitle, tables } = present(result);
  return [`${title}: ${result.model}`, `${subtitle}.`, ...tidied(tables, MAX_PRINTED_ROWS).flatMap(tableLines)];
}
