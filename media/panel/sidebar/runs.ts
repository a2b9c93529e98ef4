// Keeping, naming, overlaying and comparing runs.
import { formatNumber } from '../../../server/protocol/format-number';
import type { Difference } from '../../../server/protocol/panel';
import { shownUnit, type RunInfo } from '../../../server/protocol/results';
import { oneAtATime } from '../../controls/one-at-a-time';
import { button, checkbox, iconButton, textField } from '../../controls/toolkit';
import { element, fill } from '../../dom';
import { host } from '../actions';
import { chosenUnit, plottedNames } from '../plots/layout';
import { latestRun, shownRuns, state, unitSystem, watch } from '../state';
import { timeText, withUnit } from '../values';
import { snapshotList } from './snapshots';

function summaryOf(run: RunInfo): string {
  const changes = Object.entries(run.set).map((entry) => entry.join(' = '));
  const role = run.id === latestRun()?.id ? 'latest' : run.isKept ? '' : 'previous';
  return (
    [role, run.status === 'finished' ? '' : run.status, ...changes].filter(Boolean).join(', ') || 'values of the model'
  );
}

function differenceLine({ variable, size, time }: Difference): HTMLElement {
  const unit = shownUnit(variable, unitSystem(), chosenUnit(variable.name));
  const amount =
    size === 0 ? 'none' : `${withUnit(formatNumber(size * unit.factor, 4), unit)} at ${formatNumber(time, 4)} s`;
  return element(
    'div.row.difference',
    { title: `At ${timeText(time)}` },
    element('span.clipped.grow', {}, variable.name),
    amount,
  );
}

function runView(run: RunInfo, differences: readonly Difference[]): HTMLElement {
  const { id, name, isKept, isShown } = run;
  const isLatest = id === latestRun()?.id;
  const shown = checkbox(`Show ${name}`, isShown, (isShown) => void host.changeRun({ id, isShown }));
  shown.title = 'Show in the plots';
  const field = textField({
    label: `Name of ${name}`,
    value: name,
    onCommit: (text) => text && host.changeRun({ id, name: text }),
  });
  field.classList.add('grow');
  const keep = iconButton(
    'pin',
    `${isKept ? 'Stop keeping' : 'Keep'} ${name}`,
    () => void host.changeRun({ id, isKept: !isKept }),
  );
  keep.classList.toggle('pressed', isKept);
  const action = isLatest || !isKept ? keep : iconButton('close', `Remove ${name}`, () => void host.removeRun(id));
  const hasNothingInCommon = run.status === 'imported' && isShown && differences.length === 0;
  return element(
    'div.run',
    {},
    element('div.row', {}, shown, field, action),
    element('div.muted.detail', {}, summaryOf(run)),
    differences.length > 0 &&
      element(
        'div.detail',
        {},
        element('div.muted', {}, 'Largest difference from the latest run:'),
        ...differences.map(differenceLine),
      ),
    hasNothingInCommon &&
      element(
        'div.muted.detail',
        {},
        'It has none of the plotted names. Choose it under Variables to tick its columns.',
      ),
  );
}

export function runList(): HTMLElement {
  const list = element('div');
  const refresh = oneAtATime(async () => {
    if (state.tab !== 'runs') return;
    const isComparable = shownRuns().length > 1 && state.session.activity !== 'running';
    const differences = isComparable ? await host.differences(plottedNames()) : [];
    const focused = list.contains(document.activeElement)
      ? [...list.querySelectorAll('*')].indexOf(document.activeElement!)
      : -1;
    fill(
      list,
      ...state.session.runs.map((run) =>
        runView(
          run,
          differences.filter((each) => each.run === run.id),
        ),
      ),
    );
    requestAnimationFrame(() => list.querySelectorAll<HTMLElement>('*')[focused]?.focus());
  });
  const runs = (): unknown =>
    state.session.runs.map(({ id, name, status, isKept, isShown }) => [id, name, status, isKept, isShown]);
  watch(() => [state.tab, runs(), plottedNames().map((name) => [name, chosenUnit(name)]), unitSystem()], refresh);
  const overlay = button('Overlay CSV or .mat…', () => void host.importResult());
  return element('div.pane.scrolls.form', {}, list, element('div.row', {}, overlay), snapshotList());
}
