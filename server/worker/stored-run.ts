import { standardUnits } from '../../language/units/unit-table';
import type { LogLine, RunInfo } from '../protocol/results';
import { countUpTo, type RowSpan } from '../protocol/thinning';
import type { ResultTable } from '../simulation/results/result';
import { findVariable, type Catalog, type CatalogVariable } from './catalog';
import { RowStore } from './row-store';
import { unitOptionsIn } from './unit-options';

/** A simulated or imported result. */
export class StoredRun {
  readonly rows: RowStore;
  readonly log: LogLine[] = [];
  private facts: Omit<RunInfo, 'rowCount' | 'logCount'>;

  constructor(
    readonly catalog: Catalog,
    readonly constants: Float64Array,
    facts: Pick<RunInfo, 'id' | 'name' | 'status' | 'span'> & Partial<RunInfo>,
  ) {
    this.rows = new RowStore(catalog.columnCount);
    this.facts = { isKept: false, isShown: true, set: {}, problems: [], seconds: {}, ...facts };
  }

  get info(): RunInfo {
    return { ...this.facts, rowCount: this.rows.rowCount, logCount: this.log.length };
  }

  change(facts: Partial<RunInfo>): void {
    this.facts = { ...this.facts, ...facts };
  }

  find(name: string): CatalogVariable | undefined {
    return findVariable(this.catalog, name);
  }

  values({ slot, factor, offset }: CatalogVariable, span?: RowSpan): Float64Array {
    const { start, end } = span ?? { start: 0, end: this.rows.rowCount };
    const constant = slot - this.catalog.columnCount;
    if (constant >= 0) return new Float64Array(end - start).fill(this.constants[constant]);
    const values = this.rows.column(slot, start, end);
    if (factor === 1 && offset === 0) return values;
    for (let row = 0; row < values.length; row++) values[row] = factor * values[row] + offset;
    return values;
  }

  /** After the event, where there is one. Undefined outside the run. */
  valueAt(variable: CatalogVariable, time?: number): number | undefined {
    const constant = variable.slot - this.catalog.columnCount;
    if (constant >= 0) return this.constants[constant];
    const { times } = this.rows;
    const row = time === undefined ? times.length - 1 : countUpTo(times, time) - 1;
    if (row < 0 || (time !== undefined && time > times[times.length - 1])) return undefined;
    const [before, after] = this.values(variable, { start: row, end: Math.min(times.length, row + 2) });
    if (time === undefined || time === times[row] || variable.info.isDiscrete) return before;
    return before + ((after - before) * (time - times[row])) / (times[row + 1] - times[row]);
  }
}

/** A series with one value is constant. */
export function importedRun(id: number, name: string, { times, series }: ResultTable): StoredRun {
  const isVarying = ({ values }: ResultTable['series'][number]): boolean => values.length === times.length;
  const ordered = [...series.filter(isVarying), ...series.filter((each) => !isVarying(each))];
  const columnCount = series.filter(isVarying).length;
  const unitOptionsOf = unitOptionsIn(standardUnits());
  const variables = ordered.map(({ values: _values, ...facts }, slot): CatalogVariable => {
    const { name, description, variability } = facts;
    const isDiscrete = variability === 'discrete';
    const info = { name, description, kind: 'Real', isDiscrete, isState: false, units: unitOptionsOf(facts) } as const;
    return { ...facts, slot, factor: 1, offset: 0, isProtected: false, info };
  });
  const constants = Float64Array.from(ordered.slice(columnCount), ({ values }) => values[0]);
  const span = [times[0] ?? 0, times.at(-1) ?? 0] as const;
  const run = new StoredRun({ name, variables, columnCount }, constants, {
    id,
    name,
    status: 'imported',
    isKept: true,
    span,
  });
  const values = new Float64Array(columnCount * times.length);
  for (let column = 0; column < columnCount; column++) values.set(ordered[column].values, column * times.length);
  run.rows.append({ times, values });
  return run;
}
