import type { BalanceBreakdown, BreakdownEntry, Location } from '../../server/protocol/lsp';
import { element } from '../dom';

const totalOf = (entries: readonly BreakdownEntry[]): number => entries.reduce((sum, { count }) => sum + count, 0);

function listView(
  title: string,
  entries: readonly BreakdownEntry[],
  reveal: (location: Location) => void,
): HTMLElement {
  const rows = entries.map(({ label, count, location }) =>
    element(
      'tr',
      {},
      element('td', {}, location ? element('button.link', { onclick: () => reveal(location) }, label) : label),
      element('td.number', {}, String(count)),
    ),
  );
  const heading = element('tr', {}, element('th', {}, title), element('th.number', {}, String(totalOf(entries))));
  return element(
    'section.table',
    {},
    element('table', {}, element('thead', {}, heading), element('tbody', {}, ...rows)),
  );
}

export function balanceView(
  { name, summary, unknowns, equations }: BalanceBreakdown,
  reveal: (location: Location) => void,
): HTMLElement {
  const isBalanced = totalOf(unknowns) === totalOf(equations);
  return element(
    'main.page',
    {},
    element('h1', {}, name),
    element(isBalanced ? 'p.muted' : 'p.message.warning', {}, summary),
    element('div.breakdown', {}, listView('Unknowns', unknowns, reveal), listView('Equations', equations, reveal)),
  );
}
