import { formatNumber } from '../../server/protocol/format-number';
import type { LogLevel, LogLine } from '../../server/protocol/results';
import { PagedList } from '../controls/paged-list';
import { dropdown, textField } from '../controls/toolkit';
import { element } from '../dom';
import { host, run } from './actions';
import { latestRun, state, update, watch } from './state';

const LEVELS: readonly [LogLevel | 'off', string][] = [
  ['off', 'Off'],
  ['error', 'Errors'],
  ['warning', 'Warnings'],
  ['info', 'Information'],
  ['debug', 'Everything'],
];

function lineView({ level, time, component, message }: LogLine): HTMLElement {
  return element(
    `div.row.log-line.${level}`,
    { title: message },
    element('span.muted.log-time', {}, formatNumber(time, 8)),
    element('span.log-level', {}, level),
    component && element('span.muted', {}, component),
    element('span.clipped', {}, message),
  );
}

export function logView(): HTMLElement {
  const filter = { component: '', from: '', to: '' };
  const timeOf = (text: string): number | undefined =>
    Number.isFinite(parseFloat(text)) ? parseFloat(text) : undefined;
  const note = element('p.muted.note');
  const list = new PagedList(async (page) => {
    const query = {
      level: state.logLevel ?? 'error',
      component: filter.component,
      from: timeOf(filter.from),
      to: timeOf(filter.to),
    };
    const { total, lines } = await host.log({ ...page, ...query });
    note.hidden = total > 0 && !!state.logLevel;
    note.textContent = state.logLevel
      ? 'Nothing to show at this level and with these filters.'
      : 'Choose a level to run again with a log.';
    return state.logLevel ? { total, rows: lines.map(lineView) } : { total: 0, rows: [] };
  });
  const chooseLevel = (level: LogLevel | 'off'): void => {
    update({ logLevel: level === 'off' ? undefined : level });
    if (level !== 'off') void run();
  };
  const fieldFor = (key: keyof typeof filter, label: string): HTMLElement => {
    const onInput = (text: string): void => {
      filter[key] = text;
      list.refresh();
    };
    return textField({ label, placeholder: label, onInput });
  };
  watch(() => [latestRun()?.id, latestRun()?.logCount, state.logLevel], list.refresh);
  const level = dropdown('Log level', LEVELS, state.logLevel ?? 'off', chooseLevel);
  const filters = [fieldFor('component', 'Component'), fieldFor('from', 'From time'), fieldFor('to', 'To time')];
  return element('div.pane', {}, element('div.row.tools.log-tools', {}, level, ...filters), note, list.element);
}
