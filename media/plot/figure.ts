// From charts to plotly's data and layout.
import type { Config, Dash, Data, Layout, LayoutAxis, PlotData } from 'plotly.js';
import type { Axis, Chart, Series } from '../../server/protocol/chart';
import { dashPattern, lookOfSeries } from './line-look';
import type { PlotTheme } from './theme';

export interface Figure {
  readonly data: Data[];
  readonly layout: Partial<Layout>;
}

export const PLOT_CONFIG: Partial<Config> = { displayModeBar: false, showTips: false, doubleClick: 'autosize' };
export const MARGIN = { l: 64, r: 16, t: 8, b: 38 };
const RIGHT_AXIS = { overlaying: 'y', side: 'right', showgrid: false, zeroline: false, tickmode: 'auto' } as const;

/** plotly reads tags and entities in every label, and `%{…}` in templates. */
export function plainLabel(text: string): string {
  return text.replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function histogramOf(samples: readonly number[]): { x: number[]; y: number[]; width: number } {
  const values = samples.filter(Number.isFinite);
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const bins = high > low ? Math.min(60, Math.ceil(Math.sqrt(values.length))) : 1;
  const step = (high - low) / bins || Math.abs(low) / 100 || 1;
  const y = new Array<number>(bins).fill(0);
  for (const value of values) y[Math.min(bins - 1, Math.floor((value - low) / step))]++;
  return { x: y.map((_, bin) => low + (high > low ? (bin + 0.5) * step : 0)), y, width: 0.94 * step };
}

const isCategories = (x: Series['x']): x is readonly string[] => typeof x[0] === 'string';

function traceOf(series: Series, position: number, theme: PlotTheme): Partial<PlotData> {
  const { style = 'line', isFaint, unit } = series;
  const { color: colorPosition, dash } = lookOfSeries(series, position);
  const color = theme.palette[colorPosition];
  const name = plainLabel(series.name);
  const shared = {
    name,
    x: (isCategories(series.x) ? series.x.map(plainLabel) : series.x) as number[],
    y: series.y as number[],
    yaxis: series.isOnRight ? 'y2' : 'y',
    showlegend: !isFaint,
    hovertemplate: `%{y:.6~g} ${plainLabel(unit ?? '')}<extra>${name}</extra>`,
  };
  if (style === 'histogram') return { ...shared, ...histogramOf(Array.from(shared.x)), type: 'bar', marker: { color } };
  if (style === 'bars') return { ...shared, type: 'bar', marker: { color } };
  if (style === 'points' || series.x.length === 1) {
    return { ...shared, type: 'scatter', mode: 'markers', marker: { color, size: 6 } };
  }
  const line = {
    color,
    dash: dashPattern(dash, 'px') as Dash,
    width: isFaint ? 1 : 1.75,
    shape: style === 'steps' ? 'hv' : 'linear',
  } as const;
  return { ...shared, type: 'scatter', mode: 'lines', line, opacity: isFaint ? 0.55 : 1 };
}

function axisOf({ label, isLog, range }: Axis, theme: PlotTheme): Partial<LayoutAxis> {
  const isUsable = range && (!isLog || range[0] > 0);
  return {
    title: { text: plainLabel(label ?? ''), standoff: 6, font: { size: 11 } },
    type: isLog ? 'log' : 'linear',
    ...(isUsable ? { range: range.map((end) => (isLog ? Math.log10(end) : end)) } : { autorange: true }),
    gridcolor: theme.grid,
    zerolinecolor: theme.grid,
    linecolor: theme.axis,
    tickcolor: theme.axis,
    showline: true,
    ticks: 'outside',
    ticklen: 3,
    // Numbers fit as they are, and measuring each label takes a quarter of a redraw.
    ticklabeloverflow: 'allow',
    tickangle: 0,
    exponentformat: 'power',
    minexponent: 4,
    hoverformat: '.6~g',
    spikecolor: theme.axis,
    spikethickness: -1,
  };
}

/** It has no legend: on screen, that is made of elements, which wrap without taking the plot's room. */
export function figureOf(chart: Chart, theme: PlotTheme): Figure {
  const marks = (chart.marks ?? []).filter(({ x }) => !chart.x.isLog || x > 0);
  const hasCategories = chart.series.some(({ x }) => isCategories(x));
  const isOverTime = chart.series.every(({ style = 'line', isFaint }) => !isFaint && /line|steps/.test(style));
  const layout: Partial<Layout> = {
    paper_bgcolor: theme.background,
    plot_bgcolor: theme.background,
    font: { family: theme.font, size: 11, color: theme.text },
    margin: { ...MARGIN, r: chart.right ? MARGIN.l : MARGIN.r },
    showlegend: false,
    hovermode: isOverTime ? 'x unified' : 'closest',
    hoverlabel: { bgcolor: theme.background, bordercolor: theme.axis, font: { color: theme.text }, namelength: -1 },
    xaxis: {
      ...axisOf(chart.x, theme),
      ...(hasCategories && { type: 'category', automargin: true, tickangle: 'auto' }),
    },
    yaxis: axisOf(chart.y, theme),
    ...(chart.right && { yaxis2: { ...axisOf(chart.right, theme), ...RIGHT_AXIS } }),
    shapes: marks.map(({ x, kind }) => ({
      type: 'line',
      x0: x,
      x1: x,
      yref: 'paper',
      y0: 0,
      y1: 1,
      line: { color: theme.marks[kind], width: 1, dash: 'dash' },
    })),
    annotations: marks.map(({ x, label, kind }, position) => ({
      x: chart.x.isLog ? Math.log10(x) : x,
      yref: 'paper',
      y: 1,
      yshift: -16 * (position % 4),
      xanchor: chart.x.range && x > (chart.x.range[0] + chart.x.range[1]) / 2 ? 'right' : 'left',
      yanchor: 'top',
      borderpad: 4,
      showarrow: false,
      text: plainLabel(label),
      font: { color: theme.marks[kind] },
    })),
  };
  return { data: chart.series.map((series, position) => traceOf(series, position, theme)), layout };
}
