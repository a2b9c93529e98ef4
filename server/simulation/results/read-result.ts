// Measurements over time and the results of other tools.
import { basename, extname } from 'node:path';
import { listed } from '../../../language/balance/wording';
import { tidy } from '../../../language/units/unit';
import { standardUnits } from '../../../language/units/unit-table';
import { parseMatTable } from './read-mat-result';
import { parseTable, type Column, type DataTable } from './read-table';
import type { ResultTable } from './result';
import { readUserFile } from './user-file';

/** A capital T alone is a temperature. */
const isTimeName = (name: string): boolean => name === 't' || /^(time|zeit|temps|tiempo|tempo|tid|tijd)$/i.test(name);

/** Also reads `t/s`, `time_ms` and `Time in s`. */
function timeColumnOf({ columns, refuse }: DataTable): { column: Column; unit: string } {
  const isDuration = (unit = ''): boolean => standardUnits().conversion(unit, 's') !== undefined;
  const [first] = columns;
  const [, stem, suffix] = /^(\w+?)(?: in |\s*\/\s*|_)(\S+)$/.exec(first?.name.slice(0, 40) ?? '') ?? [];
  const named =
    columns.find(({ name }) => name.toLowerCase() === 'time') ?? columns.find(({ name }) => isTimeName(name));
  if (named?.name.toLowerCase() !== 'time' && stem && isTimeName(stem) && isDuration(suffix))
    return { column: first, unit: suffix };
  const column = named ?? (isDuration(first?.unit) ? first : undefined);
  if (!column)
    return refuse(
      -1,
      `no column is named 'time' or 't'. Those with numbers are ${listed(columns.map(({ name }) => name)) || 'none'}`,
    );
  if (!isDuration(column.unit ?? 's'))
    refuse(-1, `the column '${column.name}' is in '${column.unit}', which is no unit of time`);
  return { column, unit: column.unit ?? 's' };
}

export function parseResult(bytes: Uint8Array, path: string): ResultTable {
  const table = extname(path).toLowerCase() === '.mat' ? parseMatTable(bytes, path) : parseTable(bytes, path);
  const { column, unit } = timeColumnOf(table);
  const { values } = column;
  values.forEach((time, row) => {
    if (!Number.isFinite(time)) table.refuse(row, 'there is no time');
    if (time < values[row - 1]) table.refuse(row, `the time goes back, from ${values[row - 1]} to ${time}`);
  });
  const { factor } = standardUnits().conversion(unit, 's')!;
  const times = factor === 1 ? values : values.map((time) => tidy(time * factor));
  return { name: basename(path), times, series: table.columns.filter((each) => each !== column) };
}

/** A MAT-file by its ending, and otherwise delimited text. Faults are `DiagnosticError`s that name the line. */
export function readResult(path: string): ResultTable {
  return parseResult(readUserFile(path), path);
}
