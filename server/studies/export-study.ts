import { basename, extname } from 'node:path';
import { fail } from '../../language/diagnostics';
import type { Table } from '../protocol/chart';
import type { LinearizationResult, NumberTable, StudyKind, StudyResult } from '../protocol/study';
import type { MatMatrix } from '../simulation/mat/mat-matrix';
import { writeMatFile } from '../simulation/mat/write-mat';
import { writeAtomically } from '../simulation/results/atomic-file';
import { csvText } from '../simulation/results/write-csv';
import { writeReport } from '../simulation/results/write-html';
import { identifierFor, linearBlock } from './modelica-blocks';
import { mainTable, studyReport } from './report/study-report';

/** The endings under which a result can be stored. */
export function exportFormats({ kind }: { readonly kind: StudyKind }): string[] {
  return ['.json', '.html', '.csv', ...(kind === 'linearize' ? ['.mat', '.mo'] : kind === 'surrogate' ? ['.mo'] : [])];
}

export function requireFormat(kind: StudyKind, path: string): string {
  const [ending, formats] = [extname(path).toLowerCase(), exportFormats({ kind })];
  return formats.includes(ending)
    ? ending
    : fail('usage', `For this kind of study, the name ${path} must end in one of ${formats.join(', ')}.`);
}

function csvOf({ header, rows }: Table): string {
  const cell = (value: string | number): string =>
    typeof value === 'string' ? csvText(value) : Number.isNaN(value) ? '' : String(value);
  const text = [header, ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('');
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

function matricesOf(result: LinearizationResult): MatMatrix[] {
  const { states, inputs, outputs, operatingPoint } = result;
  const numbers = (name: string, table: NumberTable, columns: number): MatMatrix => {
    const rows = table.length;
    return {
      name,
      rows,
      columns,
      data: new Float64Array(rows * columns).map((_, i) => table[i % rows][Math.floor(i / rows)]),
    };
  };
  const column = (name: string, values: readonly number[]): MatMatrix =>
    numbers(
      name,
      values.map((value) => [value]),
      1,
    );
  const text = (name: string, names: readonly string[]): MatMatrix => {
    const bytes = names.map((each) => Buffer.from(each));
    const width = Math.max(0, ...bytes.map(({ length }) => length));
    return {
      ...numbers(
        name,
        bytes.map((each) => Array.from({ length: width }, (_, i) => each[i] ?? 32)),
        width,
      ),
      isText: true,
    };
  };
  return [
    numbers('A', result.A, states.length),
    numbers('B', result.B, inputs.length),
    numbers('C', result.C, states.length),
    numbers('D', result.D, inputs.length),
    column('x0', operatingPoint.states),
    column('u0', operatingPoint.inputs),
    column('y0', operatingPoint.outputs),
    text('states', states),
    text('inputs', inputs),
    text('outputs', outputs),
  ];
}

/** The file appears whole or not at all. */
export function exportStudy(result: StudyResult, path: string): void {
  const ending = requireFormat(result.kind, path);
  if (ending === '.html') writeReport(path, studyReport(result));
  else if (ending === '.json') writeAtomically(path, `${JSON.stringify(result)}\n`);
  else if (ending === '.csv') writeAtomically(path, csvOf(mainTable(result)));
  else if (result.kind === 'surrogate') writeAtomically(path, result.block);
  else if (result.kind === 'linearize') {
    const name = identifierFor(basename(path).slice(0, -ending.length));
    writeAtomically(path, ending === '.mat' ? writeMatFile(matricesOf(result)) : linearBlock(name, result));
  }
}
