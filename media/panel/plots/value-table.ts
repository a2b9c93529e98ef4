import { formatNumber } from '../../../server/protocol/format-number';
import { shownUnit, type PlotLayout } from '../../../server/protocol/results';
import { PagedList } from '../../controls/paged-list';
import { element, fill } from '../../dom';
import { host } from '../actions';
import { state, unitSystem } from '../state';
import { unitLabel, valueText } from '../values';

const DIGITS = 9;

/** The rows of the latest run, in the time window of the plots. */
export function valueTable(plot: () => PlotLayout): { element: HTMLElement; refresh(): void } {
  const header = element('div.cells.muted', { role: 'row' });
  const list = new PagedList(async (page) => {
    const { curves } = plot();
    const { total, times, columns } = await host.table({
      ...page,
      names: curves.map(({ name }) => name),
      window: state.window,
    });
    const units = columns.map(({ variable }) =>
      shownUnit(variable, unitSystem(), curves.find(({ name }) => name === variable.name)?.unit),
    );
    const titles = columns.map(
      ({ variable }, at) => variable.name + (unitLabel(units[at]) && ` [${unitLabel(units[at])}]`),
    );
    fill(
      header,
      ...['time [s]', ...titles].map((title) => element('span.clipped', { role: 'columnheader', title }, title)),
    );
    const rows = Array.from(times, (time, row) => {
      const cells = columns.map(({ variable, values }, at) => valueText(variable, values[row], units[at], DIGITS));
      const texts = [formatNumber(time, DIGITS), ...cells];
      return element(
        'div.cells',
        { role: 'row' },
        ...texts.map((text) => element('span.clipped', { role: 'cell' }, text)),
      );
    });
    return { total, rows };
  });
  return { element: element('div.value-table', { role: 'table' }, header, list.element), refresh: list.refresh };
}
