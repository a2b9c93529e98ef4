// What plots, tables and comparisons read from runs.
import { standardUnits } from '../../language/units/unit-table';
import type { CurveData, Difference, Page, PlotQuery, TablePage, TimeWindow } from '../protocol/panel';
import { countUpTo, pickRows, rowsWithin, thinCurve, thinnedRows, type RowSpan } from '../protocol/thinning';
import type { CatalogVariable } from './catalog';
import { spectrumOf } from './spectrum';
import type { StoredRun } from './stored-run';

interface Signal {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

/** The first run that has the name decides its unit. */
const referenceOf = (runs: readonly StoredRun[], name: string): CatalogVariable | undefined =>
  runs.map((run) => run.find(name)).find(Boolean);

/** In the reference's unit, which a column without a unit is taken to have. Undefined for another dimension. */
function valuesLike(reference: CatalogVariable, run: StoredRun, span?: RowSpan): Float64Array | undefined {
  const variable = run.find(reference.name);
  if (!variable) return undefined;
  const values = run.values(variable, span);
  if (!variable.unit || !reference.unit || variable.unit === reference.unit) return values;
  const shown = reference.info.units?.choices.find(({ name }) => name === variable.unit);
  if (shown) return values.map((value) => (value - shown.offset) / shown.factor);
  const conversion = standardUnits().conversion(variable.unit, reference.unit, reference.absoluteValue === false);
  return conversion && values.map((value) => conversion.factor * value + conversion.offset);
}

/** Without the rows at which a measurement has no value. */
function signalOf(reference: CatalogVariable, run: StoredRun, window?: TimeWindow): Signal | undefined {
  const span = rowsWithin(run.rows.times, window);
  const times = run.rows.times.subarray(span.start, span.end);
  const values = valuesLike(reference, run, span);
  if (!values || run.info.status !== 'imported') return values && { times, values };
  const isGiven = (_: number, row: number): boolean => !Number.isNaN(values[row]);
  return { times: times.filter(isGiven), values: values.filter(isGiven) };
}

type Points = { x: Float64Array; y: Float64Array };

function pointsOf(
  query: PlotQuery,
  reference: CatalogVariable,
  run: StoredRun,
  runs: readonly StoredRun[],
): Points | undefined {
  const { kind, names, window, buckets } = query;
  if (kind === 'xy') {
    const span = rowsWithin(run.rows.times, window);
    const abscissa = referenceOf(runs, names[0]);
    const [x, y] = [abscissa && valuesLike(abscissa, run, span), valuesLike(reference, run, span)];
    if (!x || !y) return undefined;
    // A path may cross each pixel column many times, so it keeps more points than a curve over time.
    const rows = thinnedRows(run.rows.times.subarray(span.start, span.end), [x, y], 8 * buckets);
    return { x: pickRows(x, rows), y: pickRows(y, rows) };
  }
  const signal = signalOf(reference, run, window);
  if (!signal || kind !== 'spectrum') return signal && thinCurve(signal.times, signal.values, buckets);
  const { frequencies, amplitudes } = spectrumOf(signal.times, signal.values);
  const rows = thinnedRows(frequencies.map(Math.log), [amplitudes], 4 * buckets);
  return { x: pickRows(frequencies, rows), y: pickRows(amplitudes, rows) };
}

/** `runs` has the latest first. */
export function curvesOf(runs: readonly StoredRun[], query: PlotQuery): CurveData[] {
  const shown = runs.filter((run) => run.info.isShown);
  return query.names.map((name, position) => {
    const reference = referenceOf(runs, name);
    if (!reference || (query.kind === 'xy' && position === 0)) return { variable: reference?.info, series: [] };
    const series = shown.flatMap((run) => {
      const points = pointsOf(query, reference, run, runs);
      return points ? [{ run: run.info.id, ...points }] : [];
    });
    return { variable: reference.info, series };
  });
}

export function tableOf(
  run: StoredRun | undefined,
  query: Page & { names: readonly string[]; window?: TimeWindow },
): TablePage {
  if (!run) return { total: 0, times: new Float64Array(0), columns: [] };
  const { start, end } = rowsWithin(run.rows.times, query.window);
  const first = Math.min(end, start + query.offset);
  const span = { start: first, end: Math.min(end, first + query.count) };
  const variables = query.names.flatMap((name) => run.find(name) ?? []);
  return {
    total: end - start,
    times: run.rows.times.slice(span.start, span.end),
    columns: variables.map((variable) => ({ variable: variable.info, values: run.values(variable, span) })),
  };
}

/** How far `value` is from the signal at `time`. At an event the signal has several values, and the nearest counts. */
function distanceFrom({ times, values }: Signal, time: number, value: number, isDiscrete: boolean): number {
  let row = countUpTo(times, time) - 1;
  if (times[row] !== time) {
    const share = isDiscrete ? 0 : (time - times[row]) / (times[row + 1] - times[row]);
    return Math.abs(values[row] + share * (values[row + 1] - values[row]) - value);
  }
  let nearest = Infinity;
  for (; row >= 0 && times[row] === time; row--) nearest = Math.min(nearest, Math.abs(values[row] - value));
  return nearest;
}

function largestDistance(points: Signal, line: Signal, isDiscrete: boolean): { size: number; time: number } {
  const largest = { size: -1, time: NaN };
  points.times.forEach((time, row) => {
    if (!(time >= line.times[0] && time <= line.times[line.times.length - 1])) return;
    const size = distanceFrom(line, time, points.values[row], isDiscrete);
    if (size > largest.size) Object.assign(largest, { size, time });
  });
  return largest;
}

/** Over the time that both runs cover. A measurement is compared only at its own points. */
export function differencesOf([latest, ...others]: readonly StoredRun[], names: readonly string[]): Difference[] {
  return names.flatMap((name) => {
    const reference = latest?.find(name);
    const own = reference && signalOf(reference, latest);
    if (!reference || !own) return [];
    return others.flatMap((run) => {
      const other = run.info.isShown ? signalOf(reference, run) : undefined;
      if (!other) return [];
      const { isDiscrete } = reference.info;
      const forth = largestDistance(other, own, isDiscrete);
      const back = run.info.status === 'imported' ? forth : largestDistance(own, other, isDiscrete);
      const largest = back.size > forth.size ? back : forth;
      return largest.size < 0 ? [] : [{ run: run.info.id, variable: reference.info, ...largest }];
    });
  });
}
