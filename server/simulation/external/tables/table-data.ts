/** A table's numbers, row by row. */
export interface TableData {
  /** For messages, such as `the table 'speed' in 'cycle.txt'`. */
  readonly title: string;
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function columnOf({ rows, columns, data }: TableData, column: number): Float64Array {
  return Float64Array.from({ length: rows }, (_, row) => data[row * columns + column]);
}
