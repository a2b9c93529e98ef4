import type { Layout } from 'plotly.js';
import type { Chart } from '../../server/protocol/chart';
import { figureOf, MARGIN, plainLabel, type Figure } from './figure';
import type { PlotTheme } from './theme';

const PIXELS_ABOVE = 40;
const PIXELS_BELOW = 48;

/** Several charts in one picture, each with its own axes and legend. */
export function stackedFigure(charts: readonly Chart[], theme: PlotTheme, height: number): Figure {
  const figures = charts.map((chart) => figureOf(chart, theme));
  const { yaxis2, ...shared } = figures[0].layout;
  const layout = {
    ...shared,
    margin: { ...MARGIN, r: charts.some(({ right }) => right) ? MARGIN.l : MARGIN.r, t: 0, b: 0 },
    showlegend: true,
    shapes: [],
    annotations: [],
  } as Figure['layout'] & Pick<Layout, 'shapes' | 'annotations'>;
  const data = figures.flatMap((figure, position) => {
    const suffix = position === 0 ? '' : String(position + 1);
    const top = 1 - position / charts.length - PIXELS_ABOVE / height;
    const bottom = 1 - (position + 1) / charts.length + PIXELS_BELOW / height;
    const { xaxis, yaxis, yaxis2, shapes = [], annotations = [] } = figure.layout;
    const right = `${charts.length + position + 1}`;
    const { title } = charts[position];
    Object.assign(layout, {
      [`xaxis${suffix}`]: { ...xaxis, anchor: `y${suffix}` },
      [`yaxis${suffix}`]: { ...yaxis, anchor: `x${suffix}`, domain: [bottom, top] },
      ...(yaxis2 && { [`yaxis${right}`]: { ...yaxis2, anchor: `x${suffix}`, overlaying: `y${suffix}` } }),
      [`legend${suffix}`]: {
        orientation: 'h',
        x: 0,
        y: top,
        yanchor: 'bottom',
        title: { text: title ? `<b>${plainLabel(title)}</b>` : '' },
      },
    });
    const references = { xref: `x${suffix}`, yref: `y${suffix} domain` } as object;
    layout.shapes.push(...shapes.map((shape) => ({ ...shape, ...references })));
    layout.annotations.push(...annotations.map((annotation) => ({ ...annotation, ...references })));
    return figure.data.map((trace, at) => ({
      ...trace,
      xaxis: `x${suffix}`,
      yaxis: `y${charts[position].series[at].isOnRight ? right : suffix}`,
      legend: `legend${suffix}`,
    }));
  });
  return { data, layout };
}
