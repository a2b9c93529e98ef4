import type { RunProblem, SourcePlace } from '../../server/protocol/results';
import { element } from '../dom';
import { icon } from './icons';
import './problem-view.css';

export function problemView(
  { severity, message, place, sourceLine, related = [] }: RunProblem,
  reveal: (place: SourcePlace) => void,
): HTMLElement {
  const link = (to: SourcePlace): HTMLElement =>
    element(
      'button.link',
      { title: to.file, onclick: () => reveal(to) },
      `${to.file.split(/[\\/]/).at(-1)}:${to.line}`,
    );
  return element(
    `div.problem.${severity}`,
    {},
    icon(severity),
    element(
      'div.grow',
      {},
      element('div.problem-text', {}, message),
      place &&
        element('div.row', {}, link(place), sourceLine && element('code.clipped', { title: sourceLine }, sourceLine)),
      ...related.map((each) => element('div.muted', {}, link(each.place), ' ', each.message)),
    ),
  );
}
