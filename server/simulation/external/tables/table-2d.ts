import { fail } from '../../../../language/diagnostics';
import { Axis, Smoothness } from './axis';
import { akimaShare, blendAt, secantsOf } from './slopes';
import { columnOf, type TableData } from './table-data';

/** A function on a grid: the first column holds the points of `u1`, and the first row those of `u2`. */
export class Table2D {
  readonly axis1: Axis;
  readonly axis2: Axis;
  /** Each of these has a row for each point of `u1`. */
  private readonly values: Float64Array[];
  private readonly slopes1: Float64Array[];
  private readonly slopes2: Float64Array[];
  private readonly twists: Float64Array[];

  constructor(table: TableData, smoothness: number, extrapolation: number) {
    const { rows, columns, data, title } = table;
    if (rows < 2 || columns < 2) fail('invalid-table', `At least 2 rows and 2 columns are needed in ${title}.`);
    if (smoothness > Smoothness.constant) {
      fail(
        'invalid-table',
        'A table in two dimensions has only LinearSegments, ContinuousDerivative and ConstantSegments.',
      );
    }
    const rowOf = (row: number): Float64Array => data.subarray(row * columns + 1, (row + 1) * columns);
    this.axis1 = new Axis(columnOf(table, 0).subarray(1), smoothness, extrapolation, `The first column of ${title}`);
    this.axis2 = new Axis(rowOf(0), smoothness, extrapolation, `The first row of ${title}`);
    this.values = Array.from({ length: rows - 1 }, (_, row) => rowOf(row + 1));
    const zeros = (): Float64Array[] => this.values.map((row) => new Float64Array(row.length));
    [this.slopes1, this.slopes2, this.twists] = [zeros(), zeros(), zeros()];
    if (smoothness === Smoothness.akima) this.fitAkima();
  }

  /** The partial derivative of the given orders. */
  at(u1: number, u2: number, order1: number, order2: number): number {
    const { axis1, values, slopes1, slopes2, twists } = this;
    axis1.locate(u1, order1);
    this.axis2.locate(u2, order2);
    const { low, high } = axis1;
    return axis1.combine(
      this.alongRow(values[low], slopes2[low]),
      this.alongRow(values[high], slopes2[high]),
      this.alongRow(slopes1[low], twists[low]),
      this.alongRow(slopes1[high], twists[high]),
    );
  }

  private alongRow(values: Float64Array, slopes: Float64Array): number {
    const { low, high } = this.axis2;
    return this.axis2.combine(values[low], values[high], slopes[low], slopes[high]);
  }

  /** Akima (1974): the twist at a point blends those of the four cells around it, with the weights of its slopes. */
  private fitAkima(): void {
    const [xs, ys] = [this.axis1.points, this.axis2.points];
    const secants2 = this.values.map((row) => secantsOf(ys, row));
    const secants1 = Array.from(ys, (_, j) =>
      secantsOf(
        xs,
        this.values.map((row) => row[j]),
      ),
    );
    const cellTwists = Array.from(ys.subarray(1), (_, j) =>
      secantsOf(
        xs,
        secants2.map((row) => row[j]),
      ),
    );
    for (let i = 0; i < xs.length; i++) {
      for (let j = 0; j < ys.length; j++) {
        const [share1, share2] = [akimaShare(secants1[j], i), akimaShare(secants2[i], j)];
        this.slopes1[i][j] = blendAt(secants1[j], i, share1);
        this.slopes2[i][j] = blendAt(secants2[i], j, share2);
        const from = Math.max(0, Math.min(j - 1, cellTwists.length - 2));
        const nearby = cellTwists.slice(from, from + 2).map((twists) => blendAt(twists, i, share1));
        this.twists[i][j] = blendAt(nearby, j - from, share2);
      }
    }
  }
}
