// One plot: its legend, and a chart or a table.
import type { PlotlyHTMLElement, PlotRelayoutEvent } from 'plotly.js';
import type { Chart, Mark } from '../../../server/protocol/chart';
import type { CurveData, TimeWindow } from '../../../server/protocol/panel';
import type { PlotLayout } from '../../../server/protocol/results';
import { oneAtATime } from '../../controls/one-at-a-time';
import { element, fill } from '../../dom';
import { figureOf, MARGIN, PLOT_CONFIG } from '../../plot/figure';
import { Plotly } from '../../plot/plotly';
import { plotTheme } from '../../plot/theme';
import { dataStamp, fullWindow, latestRun, state, unitSystem, update } from '../state';
import { chartOf, fetchCurves } from './chart-of';
import { activePlot, plots } from './layout';
import { headerOf } from './plot-header';
import { valueTable } from './value-table';

const ZOOM_KEYS: Readonly<Record<string, readonly [scale: number, shift: number]>> = {
  '+': [0.5, 0],
  '=': [0.5, 0],
  '-': [2, 0],
  ArrowLeft: [1, -0.2],
  ArrowRight: [1, 0.2],
};

function hintFor({ kind, curves }: PlotLayout): string | undefined {
  if (state.session.runs.length === 0) return state.session.activity === 'idle' ? 'There is no result yet.' : '';
  if (curves.length === 0) return 'Tick variables in the list to show them here.';
  return kind === 'xy' && curves.length === 1 ? 'Tick a second variable, for the y axis.' : undefined;
}

export class PlotCard {
  readonly element: HTMLElement;
  private readonly header = element('header.row');
  private readonly canvas = element('div.canvas', {
    tabindex: 0,
    role: 'img',
    onkeydown: (event: KeyboardEvent) => this.zoomByKey(event),
  });
  private readonly hint = element('p.hint.muted');
  private readonly table = valueTable(() => this.plot);
  private readonly observer = new ResizeObserver(() => this.refresh());
  private fetched?: { key: string; data: CurveData[] };
  private headerKey = '';
  private isListening = false;
  /** The zoom of the axes that are not the shared time axis. It lasts while they show the same thing. */
  private zoom: { key?: string; x?: TimeWindow; y?: TimeWindow; right?: TimeWindow } = {};

  constructor(
    private readonly position: number,
    private readonly redrawAll: () => void,
  ) {
    const activate = (): void => void (activePlot() === position || update({ activePlot: position }));
    const body = element('div.plot-body', {}, this.canvas, this.table.element, this.hint);
    this.element = element('section.plot', { onpointerdown: activate, onfocusin: activate }, this.header, body);
    this.observer.observe(body);
  }

  private get plot(): PlotLayout {
    return plots()[this.position];
  }

  dispose(): void {
    this.observer.disconnect();
    Plotly.purge(this.canvas);
    this.element.remove();
  }

  resetZoom(): void {
    this.zoom = {};
    this.refresh();
  }

  readonly refresh = oneAtATime(async () => {
    const { plot } = this;
    if (!plot) return;
    const buckets = plot.kind === 'table' ? 1 : 256 * Math.ceil(innerWidth / 256);
    const key = JSON.stringify([plot.kind, plot.curves.map(({ name }) => name), state.window, buckets, dataStamp()]);
    const runs = JSON.stringify(state.session.runs.map(({ id }) => id));
    if (this.fetched?.key !== key) this.fetched = { key, data: await fetchCurves(plot, buckets) };
    const { data } = this.fetched;
    if (!this.element.isConnected) return;
    this.drawHeader(plot, data);
    const hint = hintFor(plot);
    this.hint.textContent = hint ?? '';
    this.hint.hidden = hint === undefined;
    this.canvas.hidden = hint !== undefined || plot.kind === 'table';
    this.table.element.hidden = hint !== undefined || plot.kind !== 'table';
    if (plot.kind === 'table') this.table.refresh();
    // Points of a run that the panel has not heard of yet would draw as an empty plot. Another round follows.
    const isAhead = data.some(({ series }) =>
      series.some(({ run }) => !state.session.runs.some(({ id }) => id === run)),
    );
    const isBehind = runs !== JSON.stringify(state.session.runs.map(({ id }) => id));
    if (!this.canvas.hidden && !isAhead && !isBehind) await this.drawChart(plot, chartOf(plot, data));
  });

  private drawHeader(plot: PlotLayout, data: readonly CurveData[]): void {
    const key = JSON.stringify([plot, unitSystem(), data.map(({ variable }) => variable)]);
    if (key === this.headerKey) return;
    const hadFocus = this.header.contains(document.activeElement);
    this.headerKey = key;
    fill(this.header, ...headerOf(plot, this.position, data));
    if (hadFocus) this.header.querySelector<HTMLElement>('button, vscode-button')?.focus();
  }

  private async drawChart(plot: PlotLayout, chart: Chart): Promise<void> {
    const key = JSON.stringify([plot.kind, plot.isLogX, plot.curves, chart.y]);
    if (this.zoom.key !== key) this.zoom = { key };
    const cursor: Mark[] =
      plot.kind === 'time' && state.cursor !== undefined ? [{ x: state.cursor, label: '', kind: 'info' }] : [];
    const x = { ...chart.x, range: this.zoom.x ?? chart.x.range };
    if (this.element.hasAttribute('data-has-right-axis') !== !!chart.right) {
      this.element.toggleAttribute('data-has-right-axis');
      this.redrawAll();
    }
    const right = chart.right && { ...chart.right, range: this.zoom.right };
    const zoomed = {
      ...chart,
      x,
      right,
      y: { ...chart.y, range: this.zoom.y },
      marks: [...(chart.marks ?? []), ...cursor],
    };
    const { data, layout } = figureOf(zoomed, plotTheme());
    // Time axes line up only if every plot leaves the same room on its right.
    layout.margin!.r = this.element.parentElement!.querySelector('[data-has-right-axis]') ? MARGIN.l : MARGIN.r;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width === 0) return;
    this.canvas.setAttribute(
      'aria-label',
      `Plot of ${plot.curves.map(({ name }) => name).join(', ')}. Plus and minus zoom, arrows pan.`,
    );
    const drawn = await Plotly.react(this.canvas, data, { ...layout, width, height }, PLOT_CONFIG);
    this.canvas.dataset.run = String(latestRun()?.name);
    if (!this.isListening) this.listen(drawn);
  }

  private listen(drawn: PlotlyHTMLElement): void {
    this.isListening = true;
    drawn.on('plotly_relayout', (event) => this.followZoom(event));
    drawn.on('plotly_click', ({ points }) => this.plot.kind === 'time' && update({ cursor: Number(points[0].x) }));
  }

  private followZoom(event: PlotRelayoutEvent): void {
    const { kind, isLogX, isLogY } = this.plot;
    const { layout } = this.canvas as PlotlyHTMLElement;
    const rangeOf = (
      axis: 'xaxis' | 'yaxis' | 'yaxis2',
      before: TimeWindow | undefined,
      isLog = false,
    ): TimeWindow | undefined => {
      if (`${axis}.autorange` in event) return undefined;
      if (!Object.keys(event).some((name) => name.startsWith(`${axis}.range`))) return before;
      const [from, to] = (layout[axis].range as number[]).map((end) => (isLog ? 10 ** end : end));
      return [from, to];
    };
    this.zoom.y = rangeOf('yaxis', this.zoom.y, isLogY);
    this.zoom.right = rangeOf('yaxis2', this.zoom.right, isLogY);
    if (kind === 'time') update({ window: rangeOf('xaxis', state.window, isLogX) });
    else this.zoom.x = rangeOf('xaxis', this.zoom.x, isLogX);
    this.refresh();
  }

  private zoomByKey(event: KeyboardEvent): void {
    const [whole, step] = [fullWindow(), ZOOM_KEYS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey || !whole) return;
    if (event.key === '0') {
      this.resetZoom();
      update({ window: undefined });
    }
    if (!step) return;
    const [from, to] = state.window ?? whole;
    const width = (to - from) * step[0];
    const middle = (step[1] === 0 ? state.cursor : undefined) ?? (from + to) / 2;
    const start = Math.max(whole[0], Math.min(whole[1] - width, middle + width * (step[1] - 0.5)));
    update({ window: width >= whole[1] - whole[0] ? undefined : [start, start + width] });
  }
}
