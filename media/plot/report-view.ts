import type { Chart, Report, Table } from '../../server/protocol/chart';
import { formatNumber } from '../../server/protocol/format-number';
import { element, fill, type Child } from '../dom';
import { figureOf, PLOT_CONFIG } from './figure';
import { lineSample, lookOfSeries } from './line-look';
import { Plotly } from './plotly';
import { plotTheme } from './theme';

const MAX_LEADING_ROWS = 12;

/** A click hides a series, or shows it again. */
function legendOf({ series, title = '', y }: Chart, target: HTMLElement): Child {
  const entries = series.flatMap((each, position) => {
    const onclick = (): void => {
      const visible = entry.ariaPressed === 'false';
      entry.ariaPressed = String(visible);
      void Plotly.restyle(target, { visible }, position);
    };
    const entry = element(
      'button',
      { 'aria-pressed': 'true', onclick },
      lineSample(lookOfSeries(each, position)),
      each.name,
    );
    return each.isFaint ? [] : [entry];
  });
  const isNamedAlready = series.length === 1 && `${title} ${y.label}`.includes(series[0].name);
  return entries.length > 0 && !isNamedAlready && element('div.legend-keys', {}, ...entries);
}

export function tableView({ title, header, rows }: Table): HTMLElement {
  const isNumeric = header.map((_, column) => rows.some((row) => typeof row[column] === 'number'));
  const cell = (tag: string, value: string | number | null, column: number): HTMLElement =>
    element(
      isNumeric[column] ? `${tag}.number` : tag,
      {},
      typeof value === 'string' ? value : formatNumber(value ?? NaN),
    );
  return element(
    'section.table',
    {},
    title && element('h2', {}, title),
    element(
      'table',
      {},
      element('thead', {}, element('tr', {}, ...header.map((name, column) => cell('th', name, column)))),
      element('tbody', {}, ...rows.map((row) => element('tr', {}, ...row.map((value, at) => cell('td', value, at))))),
    ),
  );
}

function draw(target: HTMLElement, chart: Chart): Promise<unknown> {
  const { data, layout } = figureOf(chart, plotTheme());
  return Plotly.newPlot(target, data, layout, { ...PLOT_CONFIG, responsive: true });
}

/** Replaces what `parent` holds. With `leadsWithTable`, a short first table comes before the charts: it is the answer. */
export async function showReport(
  parent: HTMLElement,
  { charts, tables = [] }: Report,
  leadsWithTable = false,
): Promise<void> {
  const leading = Number(leadsWithTable && tables[0]?.rows.length <= MAX_LEADING_ROWS);
  const tablesView = (some: readonly Table[]): HTMLElement => element('div.tables', {}, ...some.map(tableView));
  parent.querySelectorAll<HTMLElement>('.chart').forEach((old) => Plotly.purge(old));
  const targets = charts.map(({ title, y }) => element('div.chart', { role: 'img', 'aria-label': title ?? y.label }));
  const sections = charts.map((chart, at) =>
    element('section', {}, chart.title && element('h2', {}, chart.title), legendOf(chart, targets[at]), targets[at]),
  );
  fill(parent, tablesView(tables.slice(0, leading)), ...sections, tablesView(tables.slice(leading)));
  await Promise.all(charts.map((chart, position) => draw(targets[position], chart)));
}
