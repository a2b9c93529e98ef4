import type { SnapshotInfo } from '../../../server/protocol/results';
import { button, iconButton, textField } from '../../controls/toolkit';
import { element, fill } from '../../dom';
import { host, rewind, run } from '../actions';
import { latestRun, state, update, watch } from '../state';
import { timeText } from '../values';

function snapshotView(snapshot: SnapshotInfo): HTMLElement {
  const { id, name, time, canRewind } = snapshot;
  const startHere = (): void => {
    update({ startFrom: id });
    void run();
  };
  const remove = (): void => {
    if (state.startFrom === id) update({ startFrom: undefined });
    void host.removeSnapshot(id);
  };
  return element(
    'div.row.snapshot',
    {},
    element(
      'span.clipped.grow',
      { title: `${name}, at ${timeText(time)}` },
      name,
      ' ',
      element('span.muted', {}, timeText(time)),
    ),
    canRewind && iconButton('rewind', `Rewind to ${name}`, () => void rewind(id)),
    iconButton('play', `Start runs from ${name}`, startHere),
    iconButton('save', `Save ${name} to a file`, () => void host.writeSnapshot(snapshot)),
    iconButton('close', `Remove ${name}`, remove),
  );
}

export function snapshotList(): HTMLElement {
  const list = element('div');
  const time = (): number | undefined => state.cursor ?? latestRun()?.span[1];
  const take = async (): Promise<void> => {
    await host.takeSnapshot({
      name: name.value.trim() || `Snapshot ${state.session.snapshots.length + 1}`,
      time: time()!,
    });
    name.value = '';
  };
  const name = textField({
    label: 'Name of the snapshot',
    placeholder: 'Name',
    onCommit: (_, isEnter) => isEnter && !taker.disabled && take(),
  });
  name.classList.add('grow');
  const taker = button('Take', () => void take());
  const hint = element('p.muted');
  watch(
    () => [time(), state.session.activity],
    () => {
      const isReady = time() !== undefined && ['idle', 'paused'].includes(state.session.activity);
      taker.disabled = !isReady;
      hint.textContent = isReady
        ? `The state at the cursor: ${timeText(time()!)}`
        : 'Pause the run, or let it end, to save a state.';
    },
  );
  watch(
    () => state.session.snapshots,
    () => fill(list, ...state.session.snapshots.map(snapshotView)),
  );
  const open = element('button.link', { onclick: () => host.readSnapshot() }, 'Open a snapshot file…');
  return element(
    'section',
    {},
    element('h2', {}, 'Snapshots'),
    hint,
    element('div.row', {}, name, taker),
    list,
    element('p', {}, open),
  );
}
