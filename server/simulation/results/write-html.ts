// Results as one HTML page with its plots, which needs nothing else.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { standardUnits } from '../../../language/units/unit-table';
import type { Chart, Report, Series } from '../../protocol/chart';
import { reportPage } from '../../protocol/report-page';
import { pickRows, thinCurve, thinnedRows } from '../../protocol/thinning';
import { writeAtomically, type AtomicFile } from './atomic-file';
import { isConstant, type RowEncoder, type StoredVariable } from './result';

const MAX_CURVES = 40;
const CURVES_PER_CHART = 8;
const MAX_TABLE_ROWS = 500;
const BUCKETS = 1500;
/** Past this many rows, those held are thinned, so that a long run needs no more memory. */
const MAX_HELD_ROWS = 400_000;

/** The plotting code lies beside the bundle that runs. */
function pageOf(report: Report): string {
  const [script, style] = ['report.js', 'report.css'].map((name) =>
    readFileSync(join(__dirname, 'media', name), 'utf8'),
  );
  return reportPage(report, { script, style });
}

export function writeReport(path: string, report: Report): void {
  writeAtomically(path, pageOf(report));
}

/** The variable as it is shown: in its `displayUnit`, where that converts. */
function displayed(variable: StoredVariable): StoredVariable {
  const { unit = '', displayUnit = '', absoluteValue, factor, offset } = variable;
  const conversion = standardUnits().conversion(unit, displayUnit, absoluteValue === false);
  if (!conversion) return variable;
  return {
    ...variable,
    unit: displayUnit,
    factor: factor * conversion.factor,
    offset: offset * conversion.factor + conversion.offset,
  };
}

/** Of many variables, the outputs and states tell the most, and then those nearest to the top of the model. */
function curvesAmong(varying: readonly StoredVariable[]): StoredVariable[] {
  if (varying.length <= MAX_CURVES) return [...varying];
  const rank = ({ causality, isState, name }: StoredVariable): number =>
    causality === 'output' ? 0 : isState ? 1 : 1 + name.split('.').length + (name.startsWith('der(') ? 100 : 0);
  const ranked = varying.toSorted((a, b) => rank(a) - rank(b));
  return ranked.filter((variable, position) => position < CURVES_PER_CHART || rank(variable) <= 2).slice(0, MAX_CURVES);
}

function chartsOf(curves: readonly StoredVariable[], times: readonly number[], columns: readonly number[][]): Chart[] {
  const charts: (Chart & { series: Series[] })[] = [];
  curves.forEach(({ name, unit, variability }, position) => {
    const label = unit === '1' ? undefined : unit;
    let chart = charts.find(({ y, series }) => y.label === label && series.length < CURVES_PER_CHART);
    if (!chart) charts.push((chart = { x: { label: 'time [s]' }, y: { label }, series: [] }));
    const style = times.length === 1 ? 'points' : variability === 'discrete' ? 'steps' : 'line';
    chart.series.push({ name, unit: label, style, ...thinCurve(times, columns[position], BUCKETS) });
  });
  return charts;
}

export function htmlEncoder(file: AtomicFile, variables: readonly StoredVariable[], title: string): RowEncoder {
  const varying = variables.filter((variable) => !isConstant(variable));
  const curves = curvesAmong(varying).map(displayed);
  const listed = [varying, variables.filter(isConstant)].map((list) => list.slice(0, MAX_TABLE_ROWS).map(displayed));
  const last = listed.map((list) => new Float64Array(list.length));
  let times: number[] = [];
  let columns = curves.map((): number[] => []);
  return {
    addRow(time, slots) {
      const valueOf = ({ slot, factor, offset }: StoredVariable): number => factor * slots[slot] + offset;
      times.push(time);
      curves.forEach((curve, position) => columns[position].push(valueOf(curve)));
      listed.forEach((list, table) => list.forEach((variable, row) => (last[table][row] = valueOf(variable))));
      if (times.length < MAX_HELD_ROWS) return;
      const rows = thinnedRows(times, columns, BUCKETS);
      [times, ...columns] = [times, ...columns].map((values) => Array.from(pickRows(values, rows)));
    },
    finish() {
      const tables = listed.map((list, table) => ({
        title: table === 0 ? `Values at ${times.at(-1)} s` : 'Parameters',
        header: ['Name', 'Value', 'Unit', 'Description'],
        rows: list.map(({ name, unit = '', description = '' }, row) => [name, last[table][row], unit, description]),
      }));
      const choice =
        curves.length < varying.length ? `, with ${curves.length} of ${varying.length} variables plotted` : '';
      const subtitle = `Simulated from ${times[0]} s to ${times.at(-1)} s${choice}`;
      file.write(
        pageOf({
          title,
          subtitle,
          charts: chartsOf(curves, times, columns),
          tables: tables.filter(({ rows }) => rows.length > 0),
        }),
      );
    },
  };
}
