// Line icons on a grid of 16.
import { svgElement } from '../dom';

const PATHS = {
  play: 'M4.5 2.5v11l9-5.5z',
  pause: 'M5.5 3v10M10.5 3v10',
  stop: 'M3.5 3.5h9v9h-9z',
  close: 'M4 4l8 8M12 4l-8 8',
  add: 'M8 3v10M3 8h10',
  subtract: 'M3 8h10',
  check: 'M3 8.5l3.2 3.2L13 4.5',
  closed: 'M6 4l4 4-4 4',
  open: 'M4 6l4 4 4-4',
  more: 'M3 8h.8M7.6 8h.8M12.2 8h.8M3.4 7.6v.8M8 7.6v.8M12.6 7.6v.8',
  source: 'M5.5 4.5L2 8l3.5 3.5M10.5 4.5L14 8l-3.5 3.5',
  reset: 'M3 2.5v4h4M3.3 6.3A5 5 0 1 1 3.5 10.5',
  write: 'M2.5 13.5l.8-3.3 7.7-7.7 2.5 2.5-7.7 7.7zM9.5 4l2.5 2.5',
  lock: 'M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5',
  pin: 'M5 2.5h6M6 2.5v4.5l-2 3h8l-2-3V2.5M8 10v4',
  rewind: 'M3.5 3v10M12.5 3.5v9L6 8z',
  save: 'M8 2v8M4.5 6.8L8 10.3l3.5-3.5M3 13.5h10',
  fit: 'M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10',
  sidebar: 'M2.5 3.5h11v9h-11zM6.5 3.5v9',
  back: 'M13 8H3M7 4L3 8l4 4',
  error: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4',
  warning: 'M8 2.2l6.3 11.3H1.7zM8 6.3v3.5M8 11.3v.7',
  info: 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2zM8 7.3v4M8 4.9v.7',
} as const;

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): SVGElement {
  const attributes = { viewBox: '0 0 16 16', class: `icon icon-${name}`, 'aria-hidden': 'true' };
  return svgElement('svg', attributes, svgElement('path', { d: PATHS[name] }));
}
