import { fail } from '../../../../language/diagnostics';
import { Axis } from './axis';
import { splineSlopes } from './slopes';
import { columnOf, type TableData } from './table-data';

/** Columns of a table as functions of its first column. */
export class Table1D {
  readonly axis: Axis;
  private readonly values: Float64Array[];
  private readonly slopes: Float64Array[];

  /** `columns` count from 1. */
  constructor(table: TableData, columns: readonly number[], smoothness: number, extrapolation: number) {
    const missing = columns.find((column) => column < 1 || column > table.columns);
    if (missing !== undefined) {
      fail('invalid-table', `There is no column ${missing} in ${table.title}, which has ${table.columns}.`);
    }
    const axis = new Axis(columnOf(table, 0), smoothness, extrapolation, `The first column of ${table.title}`);
    const none = new Float64Array(table.rows);
    this.axis = axis;
    this.values = columns.map((column) => columnOf(table, column - 1));
    this.slopes = this.values.map((values) => (axis.isCubic ? splineSlopes(axis.points, values, smoothness) : none));
  }

  /** The derivative of the given order of one output, counted from 1. */
  at(output: number, x: number, order: number, nudge = 0): number {
    const { axis } = this;
    const values = this.values[output - 1];
    const slopes = this.slopes[output - 1];
    if (!values) fail('invalid-table', `The table has no output ${output}: it has ${this.values.length}.`);
    axis.locate(x, order, nudge);
    return axis.combine(values[axis.low], values[axis.high], slopes[axis.low], slopes[axis.high]);
  }
}
