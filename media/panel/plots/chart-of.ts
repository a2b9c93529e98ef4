// From a plot's layout and the worker's points to a chart in the chosen units.
import type { Chart, Mark, Series } from '../../../server/protocol/chart';
import type { CurveData } from '../../../server/protocol/panel';
import { shownUnit, type PlotLayout, type RunInfo, type UnitChoice } from '../../../server/protocol/results';
import { host } from '../actions';
import { fullWindow, latestRun, shownRuns, state, unitSystem } from '../state';
import { inUnit, unitLabel } from '../values';

/** A measurement with few points shows them, rather than a line that nobody measured. */
const MAX_MARKERS = 120;
const MAX_MARKS = 6;
const NO_UNIT: UnitChoice = { name: '', factor: 1, offset: 0 };

export function fetchCurves({ kind, curves }: PlotLayout, buckets: number): Promise<CurveData[]> {
  return host.curves({ kind, names: curves.map(({ name }) => name), window: state.window, buckets });
}

export function unitsOf({ curves }: PlotLayout, data: readonly CurveData[]): UnitChoice[] {
  return data.map(({ variable }, position) =>
    variable ? shownUnit(variable, unitSystem(), curves[position].unit) : NO_UNIT,
  );
}

export const colorOf = ({ kind }: PlotLayout, position: number): number => (kind === 'xy' ? position - 1 : position);

export const dashOf = (run: RunInfo): number => shownRuns().findIndex(({ id }) => id === run.id);

/** Where the run failed, and where a variable left its range: in the plot of that variable, else in the first. */
function marksOf(plot: PlotLayout, others: readonly PlotLayout[]): Mark[] {
  const holds = ({ curves, kind }: PlotLayout, variable: string): boolean =>
    kind === 'time' && curves.some(({ name }) => name === variable);
  const belongsHere = (variable: string): boolean =>
    holds(plot, variable) ||
    (others.find(({ kind }) => kind === 'time') === plot && !others.some((other) => holds(other, variable)));
  const marks = (latestRun()?.problems ?? []).flatMap(({ severity, code, time, variable }): Mark[] => {
    if (time === undefined) return [];
    if (severity === 'error') return [{ x: time, label: 'failed', kind: 'error' }];
    const isHere = code === 'out-of-range' && variable !== undefined && belongsHere(variable);
    return isHere ? [{ x: time, label: `${variable} out of range`, kind: 'warning' }] : [];
  });
  return marks.slice(0, MAX_MARKS);
}

function axisLabel(names: readonly string[], units: readonly UnitChoice[]): string {
  const unitText = [...new Set(units.map(unitLabel).filter(Boolean))].join(', ');
  const name = names.length === 1 && names[0].length <= 24 ? names[0] : '';
  return name && unitText ? `${name} [${unitText}]` : name || unitText;
}

export function chartOf(plot: PlotLayout, data: readonly CurveData[], all: readonly PlotLayout[]): Chart {
  const { kind, curves, title, isLogX, isLogY } = plot;
  const units = unitsOf(plot, data);
  const runs = shownRuns();
  const series = data.flatMap(({ variable, series }, position) =>
    series.flatMap(({ run: id, x, y }): Series[] => {
      const run = runs.find((each) => each.id === id);
      if (!run) return [];
      const { name, legend = name } = curves[position];
      // An amplitude is a difference, so the offset of a temperature scale does not apply.
      const unit = kind === 'spectrum' ? { ...units[position], offset: 0 } : units[position];
      const isSparse = run.status === 'imported' && run.rowCount <= MAX_MARKERS && kind !== 'spectrum';
      return [
        {
          name: runs.length > 1 ? `${legend} (${run.name})` : legend,
          x: kind === 'xy' ? x.map((value) => inUnit(value, units[0])) : x,
          y: y.map((value) => inUnit(value, unit)),
          style: isSparse ? 'points' : variable?.isDiscrete && kind === 'time' ? 'steps' : 'line',
          color: colorOf(plot, position),
          dash: dashOf(run),
          unit: unitLabel(unit),
        },
      ];
    }),
  );
  const names = curves.map(({ name, legend = name }) => legend);
  const first = kind === 'xy' ? 1 : 0;
  const y = { label: axisLabel(names.slice(first), units.slice(first)), isLog: isLogY };
  if (kind === 'xy')
    return { title, series, y, x: { label: axisLabel(names.slice(0, 1), units.slice(0, 1)), isLog: isLogX } };
  if (kind === 'spectrum') return { title, series, y, x: { label: 'Frequency [Hz]', isLog: isLogX } };
  const x = { label: 'Time [s]', isLog: isLogX, range: state.window ?? fullWindow() };
  return { title, series, x, y, marks: marksOf(plot, all) };
}
