// Results in MAT-files: the layout of Dymola and OpenModelica, or plain vectors.
import { fail } from '../../../language/diagnostics';
import { decodeText } from '../../../language/library/decode';
import type { MatMatrix } from '../mat/mat-matrix';
import { readMatFile } from '../mat/read-mat';
import type { DataTable } from './read-table';
import type { Series } from './result';

/** A matrix as lines that are its rows, or in the transposed layout its columns. */
interface Lines {
  readonly count: number;
  readonly length: number;
  at(line: number, position: number): number;
}

function linesOf({ rows, columns, data }: MatMatrix, isTransposed: boolean): Lines {
  return isTransposed
    ? { count: rows && columns, length: rows, at: (line, position) => data[line * rows + position] }
    : { count: columns && rows, length: columns, at: (line, position) => data[position * rows + line] };
}

function textsOf({ count, length, at }: Lines): string[] {
  const bytes = new Uint8Array(count && length);
  return Array.from({ length: count }, (_, line) => {
    let end = 0;
    while (end < length && (bytes[end] = at(line, end)) !== 0) end++;
    return decodeText(bytes.subarray(0, end)).text.trimEnd();
  });
}

/** `Speed [m/s|km/h]`, and in Dymola's files perhaps `[rad:#(type=…)]`. */
function splitDescription(text: string): Pick<Series, 'description' | 'unit' | 'displayUnit'> {
  const open = text.endsWith(']') ? text.lastIndexOf('[') : -1;
  if (open < 0) return { description: text || undefined };
  const [unit, displayUnit] = text
    .slice(open + 1, -1)
    .split(':')[0]
    .split('|');
  return { description: text.slice(0, open).trim() || undefined, unit: unit || undefined, displayUnit };
}

function readTrajectory(matrices: ReadonlyMap<string, MatMatrix>, refuse: (reason: string) => never): Series[] {
  const isTransposed = textsOf(linesOf(matrices.get('Aclass')!, false))[3] === 'binTrans';
  const lines = (name: string): Lines =>
    linesOf(matrices.get(name) ?? refuse(`it has no matrix '${name}'`), isTransposed);
  const names = textsOf(lines('name'));
  const descriptions = matrices.has('description') ? textsOf(lines('description')) : [];
  const info = lines('dataInfo');
  const varying = lines('data_2');
  const constants = matrices.has('data_1') ? lines('data_1') : undefined;
  if (info.count !== names.length || info.length < 2 || names.length === 0)
    refuse("its 'dataInfo' does not fit its names");
  if (varying.count === 0) refuse('it has no rows');
  return names.map((name, variable): Series => {
    const [matrix, signed] = [info.at(variable, 0), info.at(variable, 1)];
    const data = matrix === 1 ? constants : matrix === 0 || matrix === 2 ? varying : undefined;
    const position = Math.abs(signed) - 1;
    if (!data?.count || !Number.isInteger(position) || position < 0 || position >= data.length)
      refuse(`it has no data for '${name}'`);
    let values: Float64Array | undefined;
    return {
      name,
      ...splitDescription(descriptions[variable] ?? ''),
      variability: matrix === 1 ? 'parameter' : 'continuous',
      // Most variables are aliases or constants, so all of them together would be many times the file.
      get values() {
        return (values ??= new Float64Array(varying.count).map(
          (_, row) => Math.sign(signed) * data.at(matrix === 1 ? 0 : row, position) + 0,
        ));
      },
    };
  });
}

export function parseMatTable(bytes: Uint8Array, path: string): DataTable {
  const refuse = (reason: string): never => fail('invalid-data', `${path} cannot be read as a result: ${reason}.`);
  const matrices = new Map(readMatFile(bytes, path).map((matrix) => [matrix.name, matrix]));
  const refuseRow: DataTable['refuse'] = (row, reason) => refuse(row < 0 ? reason : `in row ${row + 1}, ${reason}`);
  if (matrices.has('Aclass')) return { columns: readTrajectory(matrices, refuse), refuse: refuseRow };
  const vectors = [...matrices.values()].filter(
    ({ isText, rows, columns }) => !isText && Math.min(rows, columns) === 1,
  );
  const length = vectors.reduce((longest, { data }) => Math.max(longest, data.length), 0);
  if (length === 0) refuse('it holds neither a trajectory nor vectors');
  const columns = vectors
    .filter(({ data }) => data.length === length)
    .map(({ name, data }) => ({ name, values: data }));
  return { columns, refuse: refuseRow };
}
