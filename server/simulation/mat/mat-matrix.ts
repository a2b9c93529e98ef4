import { fail } from '../../../language/diagnostics';

/** A real matrix of a MAT-file. A field of a struct is named `struct.field`. */
export interface MatMatrix {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  /** Column by column, as the file has it. Text is held as character codes. */
  readonly data: Float64Array;
  readonly isText?: boolean;
}

export function findMatrix(matrices: readonly MatMatrix[], name: string, file: string): MatMatrix {
  const numeric = matrices.filter((matrix) => !matrix.isText);
  const found = numeric.findLast((matrix) => matrix.name === name);
  if (found) return found;
  const names = numeric.slice(0, 20).map((matrix) => matrix.name);
  return fail('data-file', `There is no real matrix '${name}' in '${file}'. It has ${names.join(', ') || 'none'}.`);
}

export function rowMajorData({ rows, columns, data }: Omit<MatMatrix, 'name'>): Float64Array {
  return data.map((_, i) => data[(i % columns) * rows + Math.floor(i / columns)]);
}
