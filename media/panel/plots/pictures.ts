// The plots as they leave the panel.
import type { Chart, Report, Table } from '../../../server/protocol/chart';
import type { Picture } from '../../../server/protocol/panel';
import { element } from '../../dom';
import { stackedFigure } from '../../plot/stacked-figure';
import { Plotly } from '../../plot/plotly';
import { plotTheme } from '../../plot/theme';
import { latestRun, shownRuns, state } from '../state';
import { chartOf, fetchCurves } from './chart-of';
import { plots } from './layout';

const WIDTH = 1000;
const HEIGHT_OF_PLOT = 320;
/** A report can be zoomed, so it keeps more points than a screen is wide. */
const REPORT_BUCKETS = 5000;

async function currentCharts(buckets: number): Promise<Chart[]> {
  const all = plots().map((plot) => (plot.kind === 'table' ? ({ ...plot, kind: 'time' } as const) : plot));
  const charts = await Promise.all(all.map(async (plot) => chartOf(plot, await fetchCurves(plot, buckets))));
  const drawn = charts.filter(({ series }) => series.length > 0);
  if (drawn.length === 0) throw new Error('There is nothing to export: no plot has a curve.');
  return drawn;
}

function runsTable(): Table {
  const rows = shownRuns().map(({ name, status, settings, set, span }) => [
    name,
    status,
    ...span,
    settings?.solver ?? '',
    settings?.tolerance ?? '',
    Object.entries(set)
      .map((entry) => entry.join(' = '))
      .join(', '),
  ]);
  return {
    title: 'Runs',
    header: ['Run', 'Status', 'From [s]', 'To [s]', 'Solver', 'Tolerance', 'Changed parameters'],
    rows,
  };
}

export async function pictureAs(format: Picture['format']): Promise<Picture> {
  if (format === 'html') {
    const report: Report = {
      title: state.target!.name,
      subtitle: state.session.model?.description,
      messages: latestRun()?.problems.map(({ severity, message }) => ({ severity, message })),
      charts: await currentCharts(REPORT_BUCKETS),
      tables: [runsTable()],
    };
    return { format, report };
  }
  const charts = await currentCharts(WIDTH);
  const paper = document.body.appendChild(element('div.paper', { hidden: true }));
  const height = HEIGHT_OF_PLOT * charts.length;
  const figure = stackedFigure(charts, plotTheme(paper), height);
  paper.remove();
  return {
    format,
    dataUrl: await Plotly.toImage(figure, { format, width: WIDTH, height, scale: format === 'png' ? 2 : 1 }),
  };
}
