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

export function parseCsvTable(lines: readonly string[], file: string, layout: CsvLayout): TableData {
  const { delimiter, headerLines } = layout;
  if (delimiter.length !== 1) fail('invalid-table', `The delimiter must be one character, but it is '${delimiter}'.`);
  const numbers: number[] = [];
  let columns = 0;
  for (let line = headerLines; line < lines.length; line++) {
    const parts = delimiter === ' ' ? lines[line].trim().split(/ +/) : lines[line].split(delimiter);
    const cells = parts.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
    while (cells.at(-1) === '') cells.pop();
    if (cells.length === 0) continue;
    const place = `Line ${line + 1} of '${file}'`;
    for (const cell of cells) {
      const text = delimiter === ',' ? cell : cell.replace(',', '.');
      if (!NUMBER.test(text)) fail('data-file', `${place} ${explainCell(cell, lines[line], layout, columns === 0)}`);
      numbers.push(Number(text));
    }
    columns ||= cells.length;
    if (cells.length !== columns)
      fail('data-file', `${place} has ${cells.length} numbers, but those above have ${columns}.`);
  }
  return {
    title: `the table in '${file}'`,
    rows: columns && numbers.length / columns,
    columns,
    data: Float64Array.from(numbers),
  };
}

function explainCell(cell: string, line: string, { delimiter }: CsvLayout, isFirstRow: boolean): string {
  if (cell === '') return 'has an empty cell, but a table needs a number in each.';
  const other = [';', '\t', ','].find((sign) => sign !== delimiter && line.includes(sign));
  const hints = [
    isFirstRow && /[A-Za-z]{2}|^[A-Za-z]/.test(line) && ' If the line is a header, count it in nHeaderLines.',
    other && ` If the columns are separated by ${JSON.stringify(other)}, give that as the delimiter.`,
  ];
  return `holds ${quoted(cell)}, which is no number.${hints.filter(Boolean).join('')}`;
}
