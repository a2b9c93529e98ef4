// How a series is told from the others, in a plot and in its legend alike.
import type { Series } from '../../server/protocol/chart';
import { svgElement } from '../dom';
import { PALETTE_SIZE } from './theme';

export interface LineLook {
  /** A position in the palette. Without it, the colour of text. */
  readonly color?: number;
  readonly dash: number;
  readonly hasMarkers: boolean;
}

const DASHES = [[], [7, 4], [2, 3], [8, 3, 2, 3], [13, 5]];

export function dashPattern(dash: number, unit = ''): string {
  return DASHES[dash % DASHES.length].map((length) => length + unit).join(',') || 'solid';
}

/** Once the colours are used up, they come again with another dash. */
export function lookOfSeries({ color, dash, style, isFaint }: Series, position: number): Required<LineLook> {
  const chosen = color ?? position;
  const round = isFaint ? 0 : Math.floor(chosen / PALETTE_SIZE);
  return { color: chosen % PALETTE_SIZE, dash: dash || round, hasMarkers: style === 'points' };
}

export function lineSample({ color, dash, hasMarkers }: LineLook): SVGElement {
  const pattern = hasMarkers ? '0,10' : dashPattern(dash).replace('solid', 'none');
  const line = svgElement('path', { d: 'M3 4h24', 'stroke-dasharray': pattern });
  const sample = svgElement(
    'svg',
    { class: hasMarkers ? 'line-sample markers' : 'line-sample', viewBox: '0 0 27 8' },
    line,
  );
  if (color !== undefined) sample.style.stroke = `var(--series-${color % PALETTE_SIZE})`;
  return sample;
}
