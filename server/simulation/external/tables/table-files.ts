// The three kinds of file that the standard tables read: MAT, CSV, and the text format that starts with `#1`.
import { fail } from '../../../../language/diagnostics';
import { findMatrix, rowMajorData } from '../../mat/mat-matrix';
import { readMatFile } from '../../mat/read-mat';
import type { FileAccess } from '../file-access';
import type { TableData } from './table-data';

export interface CsvLayout {
  readonly delimiter: string;
  readonly headerLines: number;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;
const DECLARATION = /^\s*(?:double|float)\s+([^\s,()]+)\s*\(\s*(\d+)\s*,\s*(\d+)\s*\)(.*)$/;

const quoted = (text: string): string => `'${text.length > 40 ? `${text.slice(0, 40)}…` : text}'`;

export function readTable(files: FileAccess, file: string, name: string, layout: CsvLayout): TableData {
  if (/\.csv$/i.test(file)) return parseCsvTable(files.readLines(file), file, layout);
  if (!/\.mat$/i.test(file)) return parseTextTable(files.readLines(file), file, name);
  const matrix = findMatrix(readMatFile(files.readBytes(file), file), name, file);
  return { ...matrix, title: `the table '${name}' in '${file}'`, data: rowMajorData(matrix) };
}

export function parseTextTable(lines: readonly string[], file: string, name: string): TableData {
  if (!lines[0]?.startsWith('#1')) {
    fail('data-file', `'${file}' is no table file: its first line must be #1. A CSV file's name must end in .csv.`);
  }
  const contents = lines.map((line) => line.split('#', 1)[0]);
  const declarations = contents.map((line) => DECLARATION.exec(line));
  const start = declarations.findIndex((declaration) => declaration?.[1] === name);
  if (start < 0) {
    const names = declarations.flatMap((declaration) => declaration?.[1] ?? []);
    const hint =
      names.length > 0 ? `It has ${names.join(', ')}` : `A table starts with a line like: double ${name}(3,2)`;
    fail('data-file', `There is no table '${name}' in '${file}'. ${hint}.`);
  }
  const title = `the table '${name}' in '${file}'`;
  const [, , rows, columns, rest] = declarations[start]!;
  const numbers: number[] = [];
  for (let line = start; line === start || (line < lines.length && !declarations[line]); line++) {
    for (const token of (line === start ? rest : contents[line]).split(/[\s,;]+/)) {
      if (NUMBER.test(token)) numbers.push(Number(token));
      else if (token) fail('data-file', `Line ${line + 1} of '${file}' holds ${quoted(token)}, which is no number.`);
    }
  }
  if (numbers.length !== Number(rows) * Number(columns)) {
    const hint =
      numbers.length > Number(rows) * Number(columns) ? ' A comma separates numbers here: write 1.5, not 1,5.' : '';
    fail(
      'data-file',
      `There are ${numbers.length} numbers in ${title}, which is declared as (${rows},${columns}).${hint}`,
    );
  }
  return { title, rows: Number(rows), columns: Number(columns), data: Float64Array.from(numbers) };
}

/** Lines of text above the first number are passed over, whether or not `nHeaderLines` counts them. */
export function parseCsvTable(lines: readonly string[], file: string, layout: CsvLayout): TableData {
  if (layout.delimiter.length !== 1) {
    fail('invalid-table', `The delimiter must be one character, but it is '${layout.delimiter}'.`);
  }
  const delimiter = actualDelimiter(lines.findLast((line) => /\d/.test(line)) ?? '', layout.delimiter);
  const numbers: number[] = [];
  const decimalSigns = new Set<string>();
  let columns = 0;
  for (let line = layout.headerLines; line < lines.length; line++) {
    const cells = cellsOf(lines[line], delimiter);
    const texts = cells.map((cell) => cell.replace('−', '-').replace(',', '.'));
    if (
      cells.length === 0 ||
      (columns === 0 && !/^\W*\d/.test(lines[line]) && !texts.some((text) => NUMBER.test(text)))
    )
      continue;
    const refuse = (problem: string): never => fail('data-file', `Line ${line + 1} of '${file}' ${problem}`);
    cells.forEach((cell, column) => {
      if (cell === '') refuse('has an empty cell, but a table needs a number in each.');
      const hint = columns === 0 ? ' If the line is a header, count it in nHeaderLines.' : '';
      if (!NUMBER.test(texts[column])) refuse(`holds ${quoted(cell)}, which is no number.${hint}`);
      for (const sign of '.,') if (cell.includes(sign)) decimalSigns.add(sign);
      if (decimalSigns.size > 1)
        refuse(`holds ${quoted(cell)}, so the file has both decimal points and decimal commas.`);
      numbers.push(Number(texts[column]));
    });
    columns ||= cells.length;
    if (cells.length !== columns) refuse(`has ${cells.length} numbers, but those above have ${columns}.`);
  }
  const rows = columns && numbers.length / columns;
  return { title: `the table in '${file}'`, rows, columns, data: Float64Array.from(numbers) };
}

/** A comma is only the default: a semicolon or a tab between two numbers can mean nothing else. */
function actualDelimiter(row: string, given: string): string {
  return given === ',' ? (/[\d"] *([;\t])/.exec(row.trim())?.[1] ?? given) : given;
}

function cellsOf(line: string, delimiter: string): string[] {
  const parts = delimiter === ' ' ? line.trim().split(/ +/) : line.split(delimiter);
  const cells = parts.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  while (cells.at(-1) === '') cells.pop();
  return cells;
}
