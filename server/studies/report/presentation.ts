import type { Chart, Series, Table } from '../../protocol/chart';
import type { Curves, Values } from '../../protocol/study';

/** How one result is shown. */
export interface Presentation {
  readonly title: string;
  readonly subtitle: string;
  readonly charts: readonly Chart[];
  readonly tables: readonly Table[];
  /** What a CSV file holds. Default: the first table. */
  readonly data?: Table;
}

export type Units = Readonly<Record<string, string>>;

export const TIME_AXIS = { label: 'time [s]' };

export const unitOf = (units: Units, name: string): string => (Object.hasOwn(units, name) ? units[name] : '');
export const labelOf = (units: Units, name: string): string =>
  unitOf(units, name) ? `${name} [${units[name]}]` : name;

export function valueTable(title: string, values: Values, units: Units): Table {
  return {
    title,
    header: ['Name', 'Value', 'Unit'],
    rows: Object.entries(values).map(([name, value]) => [name, value, unitOf(units, name)]),
  };
}

export function matrixTable(
  title: string,
  rows: readonly string[],
  columns: readonly string[],
  matrix: readonly (readonly (number | null)[])[],
): Table {
  return {
    title,
    header: ['', ...columns],
    rows: matrix.map((row, i) => [rows[i], ...row.map((value) => value ?? NaN)]),
  };
}

export const seriesOf = ({ times, values }: Curves): Series[] =>
  Object.entries(values).map(([name, y]) => ({ name, x: times, y }));
