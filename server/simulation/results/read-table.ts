// Tables of numbers in text files, as people save them. What could be read in two ways is refused.
import { resolve } from 'node:path';
import { CsvError, parse } from 'csv-parse/sync';
import { fail } from '../../../language/diagnostics';
import { decodeText } from '../../../language/library/decode';
import { standardUnits } from '../../../language/units/unit-table';
import { decimalMarkOf, isMissing, isNumeric, numberIn } from './csv-numbers';
import { readUserFile } from './user-file';

export interface Column {
  readonly name: string;
  readonly unit?: string;
  /** NaN for an empty cell. */
  readonly values: Float64Array;
}

export interface DataTable {
  readonly columns: readonly Column[];
  /** Throws an `invalid-data` diagnostic about a row, or about the header for -1. */
  refuse(row: number, reason: string): never;
}

interface Row {
  readonly cells: string[];
  readonly line: number;
}

type Refuse = (line: number, reason: string) => never;

const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_LINES = 200;

/** The lines with numbers decide, since a title or a name may hold anything. */
function delimiterOf(text: string): string {
  const lines = text.split('\n', SAMPLE_LINES).filter((line) => /^[\s"',;|]*[-+\u2212]?[.,]?\d/.test(line));
  const unquoted = lines.slice(-20).map((line) => line.replace(/"[^"]*"/g, '""'));
  const isUsed = (delimiter: string, trim: boolean): boolean =>
    2 *
      unquoted.filter((line) => (trim ? line.replace(/\s*([;,])\s*/g, '$1').trim() : line).includes(delimiter)).length >
    unquoted.length;
  if (unquoted.length === 0) return DELIMITERS.find((delimiter) => text.includes(delimiter)) ?? ',';
  const found = DELIMITERS.find((delimiter) => isUsed(delimiter, true)) ?? (isUsed('\t', false) ? '\t' : undefined);
  // In `0,5 1,5` the commas are decimal marks.
  const hasSpaces = 2 * unquoted.filter((line) => /\d +[-+]?\d/.test(line)).length > unquoted.length;
  return hasSpaces && (found === undefined || (found === ',' && !/[a-df-z:]/i.test(unquoted.join(''))))
    ? ' '
    : (found ?? ',');
}

function rowsOf(text: string, delimiter: string, refuse: Refuse): Row[] {
  const rows: Row[] = [];
  const keep = (record: string[], { lines }: { lines: number }): null => {
    const cells = record.map((cell) => cell.trim()).filter((cell) => delimiter !== ' ' || cell !== '');
    if (cells.some((cell) => cell !== '')) rows.push({ cells, line: lines });
    return null;
  };
  try {
    parse(text, { delimiter, record_delimiter: '\n', relax_quotes: true, relax_column_count: true, on_record: keep });
  } catch (thrown) {
    if (!(thrown instanceof CsvError)) throw thrown;
    refuse((rows.at(-1)?.line ?? 0) + 1, 'a quotation mark is never closed');
  }
  return rows;
}

function isData({ cells }: Row): boolean {
  const filled = cells.filter((cell) => !isMissing(cell));
  return filled.length > 0 && isNumeric(filled[0]) && 2 * filled.filter(isNumeric).length >= filled.length;
}

/** `t [s]`, `t (s)` and `t[s]` have a unit; `x[1]` and `der(x)` have none. */
function splitHeading(heading: string): { name: string; unit?: string } {
  const text = heading.replace(/^'(?=\s*[=+\-@])/, '');
  const [, name, space, square, round] =
    /^(.*?\S)(\s*)(?:\[([^[\]]*)\]|\((.*)\))$/.exec(text.length < 500 ? text : '') ?? [];
  const unit = (square ?? round)?.trim();
  if (unit === undefined) return { name: text };
  if (space && square !== undefined) return { name, unit: unit === '-' || unit === '' ? undefined : unit };
  const isUnit = standardUnits().unitOf(unit) !== undefined && (space !== '' || !/^(\d.*)$/.test(unit));
  return isUnit && name !== 'der' && name !== 'pre' ? { name, unit } : { name: text };
}

const unitCell = (cell: string): string => cell.replace(/^[[(]\s*(.*?)\s*[\])]$/, '$1').replace(/^-$/, '');

/** A row of units may stand between the names and the numbers. */
function isUnitRow({ cells }: Row, above: Row | undefined): boolean {
  const width = (row: readonly string[]): number => row.findLastIndex((cell) => cell !== '') + 1;
  if (!above || width(above.cells) < width(cells) || above.cells.some(isNumeric)) return false;
  const filled = cells.filter((cell) => cell !== '');
  if (filled.every((cell) => /^[[(].*[\])]$/.test(cell))) return true;
  const units = standardUnits();
  return (
    (isMissing(cells[0]) || units.conversion(cells[0], 's') !== undefined) &&
    filled.every((cell) => cell === '-' || units.unitOf(cell))
  );
}

function headerOf(
  above: readonly Row[],
  first: Row,
  delimiter: string,
  refuse: Refuse,
): { header: Row; headings: ReturnType<typeof splitHeading>[] } {
  if (above.length === 0) refuse(first.line, 'there is no header row with the names of the columns');
  const units = isUnitRow(above.at(-1)!, above.at(-2)) ? above.at(-1) : undefined;
  const header = above.at(units ? -2 : -1)!;
  const number = header.cells.find((cell) => /\d/.test(cell) && isNumeric(cell));
  if (number !== undefined) {
    const text = header.cells.find((cell) => !isMissing(cell) && !isNumeric(cell));
    refuse(
      header.line,
      `this is neither a header, since '${number}' is no name, nor data, since '${text}' is no number`,
    );
  }
  const hasOwnMark = delimiter === ' ' && /^[#%]$/.test(header.cells[0]);
  const headings = header.cells.slice(hasOwnMark ? 1 : 0).map((cell, column) => {
    const heading = splitHeading(column === 0 ? cell.replace(/^[#%]\s*/, '') : cell);
    return { ...heading, unit: heading.unit ?? (unitCell(units?.cells[column] ?? '') || undefined) };
  });
  const seen = new Set<string>();
  for (const { name } of headings) {
    if (name !== '' && seen.has(name)) refuse(header.line, `two columns are named '${name}'`);
    seen.add(name);
  }
  return { header, headings };
}

export function parseTable(bytes: Uint8Array, path: string): DataTable {
  const original = decodeText(bytes).text;
  const refuse: Refuse = (line, reason) => {
    const lineEnds = /\r\n?|\n/g;
    let start = 0;
    for (let passed = 1; passed < line && lineEnds.test(original); passed++) start = lineEnds.lastIndex;
    const end = lineEnds.exec(original)?.index ?? original.length;
    return fail('invalid-data', `Line ${line} of ${path}: ${reason}.`, { file: resolve(path), start, end });
  };
  if (original.includes('\0')) {
    const hint = original.startsWith('PK') ? ' Save the workbook as CSV.' : '';
    fail('invalid-data', `${path} is not a text file.${hint}`);
  }
  const text = original.replace(/\r\n?/g, '\n');
  const delimiter = /^"?sep=(.)"?\n/.exec(text)?.[1] ?? delimiterOf(text);
  const all = rowsOf(text, delimiter, refuse);
  // A title may be a lone number, such as a year.
  const first = all.findIndex((row, position) => isData(row) && !(position === 0 && all[1] && !isData(all[1])));
  if (first < 0) {
    const last = all.length > 1 ? all.at(-1)! : undefined;
    if (last)
      refuse(last.line, `'${last.cells[0]}' is not a number. Times must be numbers, such as seconds, and not dates`);
    fail('invalid-data', `${path} has no rows of numbers.`);
  }
  const { header, headings } = headerOf(all.slice(0, first), all[first], delimiter, refuse);
  const rows = all.slice(first).filter(({ cells }) => !/^#(?!N\/A|NV|[A-Z/0]+[!?])/.test(cells[0]));
  const { mark, doubtful } = decimalMarkOf(
    rows.map(({ cells }) => cells),
    delimiter,
  );
  if (doubtful !== undefined) {
    const { line } = rows.find(({ cells }) => cells.includes(doubtful))!;
    refuse(
      line,
      `the comma in '${doubtful}' may be a decimal mark or may set off thousands. Save the numbers with decimal points`,
    );
  }
  for (const { cells, line } of rows) {
    if (cells.length <= headings.length || cells.slice(headings.length).every((cell) => cell === '')) continue;
    const hint = delimiter === ',' ? '. With decimal commas, put semicolons between the cells' : '';
    refuse(
      line,
      `this row has ${cells.length} cells, but the header on line ${header.line} has ${headings.length}${hint}`,
    );
  }
  const columns = headings.flatMap((heading, column) => {
    // A column of remarks has no number at all.
    const hasNumber = rows.some(({ cells }) => isNumeric(cells[column] ?? ''));
    if (heading.name === '' || (!hasNumber && rows.some(({ cells }) => !isMissing(cells[column] ?? '')))) return [];
    const values = Float64Array.from(rows, ({ cells, line }) => {
      const cell = cells[column] ?? '';
      const value = numberIn(cell, mark);
      if (value !== undefined) return value;
      const reason = isNumeric(cell) ? `has another decimal mark than the '${mark}' before it` : 'is not a number';
      return refuse(line, `'${cell.slice(0, 40)}', in the column '${heading.name}', ${reason}`);
    });
    return [{ ...heading, values }];
  });
  return { columns, refuse: (row, reason) => refuse((rows[row] ?? header).line, reason) };
}

/** A table that need not have a column of times. */
export function readTable(path: string): DataTable {
  return parseTable(readUserFile(path), path);
}
