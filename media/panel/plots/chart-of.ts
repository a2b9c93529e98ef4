// From a plot's layout and the worker's points to a chart in the chosen units.
import type { Axis, Chart, Mark, Series } from '../../../server/protocol/chart';
import type { CurveData } from '../../../server/protocol/panel';
import { shownUnit, type PlotLayout, type RunInfo, type UnitChoice } from '../../../server/protocol/results';
import type { LineLook } from '../../plot/line-look';
import { host } from '../actions';
import { fullWindow, latestRun, shownRuns, state, unitSystem } from '../state';
import { inUnit, unitLabel } from '../values';
import { plots } from './layout';

/** A measurement with few points shows them, rather than a line that nobody measured. */
const MAX_MARKERS = 120;
const MAX_MARKS = 6;
const NO_UNIT: UnitChoice = { name: '', factor: 1, offset: 0 };

export async function fetchCurves({ kind, curves }: PlotLayout, buckets: number): Promise<CurveData[]> {
  const query = { kind, names: curves.map(({ name }) => name), window: state.window, buckets };
  return state.session.curves?.[JSON.stringify(query)] ?? host.curves(query);
}

export function unitsOf({ curves }: PlotLayout, data: readonly CurveData[]): UnitChoice[] {
  return data.map(({ variable }, position) =>
    variable ? shownUnit(variable, unitSystem(), curves[position].unit) : NO_UNIT,
  );
}

export const colorOf = ({ kind }: PlotLayout, position: number): number => (kind === 'xy' ? position - 1 : position);

/** Runs differ by their dashes. While no plot has two curves, colour is free to tell them apart as well. */
export function lookOf(run: RunInfo): LineLook {
  const position = shownRuns().findIndex(({ id }) => id === run.id);
  const isColorFree = plots().every((plot) => plot.kind === 'table' || colorOf(plot, plot.curves.length) <= 1);
  const hasMarkers = run.status === 'imported' && run.rowCount <= MAX_MARKERS;
  return { dash: position, color: isColorFree ? position : undefined, hasMarkers };
}

/** Where the run failed, and where a variable left its range: in the plot of that variable, else in the first. */
function marksOf(plot: PlotLayout): Mark[] {
  const others = plots();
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

export function chartOf(plot: PlotLayout, data: readonly CurveData[]): Chart {
  const { kind, curves, title, isLogX, isLogY } = plot;
  const units = unitsOf(plot, data);
  const runs = shownRuns();
  const first = kind === 'xy' ? 1 : 0;
  // A second unit gets an axis of its own, or a flow would lie flat beside a pressure.
  const distinct = [
    ...new Set(
      units
        .slice(first)
        .map(({ name }) => name)
        .filter(Boolean),
    ),
  ];
  const isOnRight = (position: number): boolean => distinct.length > 1 && units[position].name === distinct[1];
  const series = data.flatMap(({ variable, series }, position) =>
    series.flatMap(({ run: id, x, y }): Series[] => {
      const run = runs.find((each) => each.id === id);
      if (!run) return [];
      const { name, legend = name } = curves[position];
      // An amplitude is a difference, so the offset of a temperature scale does not apply.
      const unit = kind === 'spectrum' ? { ...units[position], offset: 0 } : units[position];
      const { dash, color = colorOf(plot, position), hasMarkers } = lookOf(run);
      const isSparse = hasMarkers && kind !== 'spectrum';
      return [
        {
          name: runs.length > 1 ? `${legend} (${run.name})` : legend,
          x: kind === 'xy' ? x.map((value) => inUnit(value, units[0])) : x,
          y: y.map((value) => inUnit(value, unit)),
          style: isSparse ? 'points' : variable?.isDiscrete && kind === 'time' ? 'steps' : 'line',
          color,
          dash,
          isOnRight: isOnRight(position),
          unit: unitLabel(unit),
        },
      ];
    }),
  );
  const names = curves.map(({ name, legend = name }) => legend);
  const axisOf = (isRight: boolean): Axis => {
    const isHere = (_: unknown, position: number): boolean => position >= first && isOnRight(position) === isRight;
    return { label: axisLabel(names.filter(isHere), units.filter(isHere)), isLog: isLogY };
  };
  const shared = { title, series, y: axisOf(false), right: distinct.length > 1 ? axisOf(true) : undefined };
  if (kind === 'xy') return { ...shared, x: { label: axisLabel(names.slice(0, 1), units.slice(0, 1)), isLog: isLogX } };
  if (kind === 'spectrum') return { ...shared, x: { label: 'Frequency [Hz]', isLog: isLogX } };
  const x = { label: 'Time [s]', isLog: isLogX, range: state.window ?? fullWindow() };
  return { ...shared, x, marks: marksOf(plot) };
}
