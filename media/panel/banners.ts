// What the user must not miss: why there is no new result, and that runs do not start at the beginning.
import { counted } from '../../server/protocol/format-number';
import type { RunProblem } from '../../server/protocol/results';
import { problemView } from '../controls/problem-view';
import { iconButton } from '../controls/toolkit';
import { element, fill, type Child } from '../dom';
import { host, run } from './actions';
import { latestRun, state, update, watch } from './state';
import { timeText } from './values';

const errorsIn = (problems: readonly RunProblem[] = []): RunProblem[] =>
  problems.filter(({ severity }) => severity === 'error');

function failureBanner(): Child {
  const refusals = errorsIn(state.session.problems);
  const errors = refusals.length > 0 ? refusals : errorsIn(latestRun()?.problems);
  if (errors.length === 0) return undefined;
  const more = element(
    'button.link',
    { onclick: () => update({ drawer: 'problems' }) },
    `${counted(errors.length - 1, 'more error')}.`,
  );
  const isStale = refusals.length > 0 && !!latestRun();
  const remarks = [errors.length > 1 && more, isStale && ` The plots show the earlier ${latestRun()!.name}.`];
  return element(
    'div.banner.failure',
    { role: 'alert' },
    element(
      'div.grow',
      {},
      problemView(errors[0], host.reveal),
      remarks.some(Boolean) && element('div.muted.remarks', {}, ...remarks),
    ),
  );
}

function noticeBanner(): Child {
  if (state.notice === undefined) return undefined;
  const view = problemView({ severity: 'warning', code: 'usage', message: state.notice }, host.reveal);
  const dismiss = iconButton('close', 'Dismiss', () => update({ notice: undefined }));
  return element('div.banner.notice', { role: 'alert' }, element('div.grow', {}, view), dismiss);
}

function snapshotBanner(): Child {
  const snapshot = state.session.snapshots.find(({ id }) => id === state.startFrom);
  if (!snapshot) return undefined;
  const onclick = (): void => {
    update({ startFrom: undefined });
    void run();
  };
  const text = `Runs start from “${snapshot.name}”, at ${timeText(snapshot.time)}. `;
  return element(
    'div.banner.departure',
    {},
    element('span', {}, text, element('button.link', { onclick }, 'Run from the beginning')),
  );
}

export function banners(): HTMLElement {
  const holder = element('div.banners');
  const errors = (): unknown => [errorsIn(state.session.problems), errorsIn(latestRun()?.problems)];
  watch(
    () => [errors(), state.notice, state.startFrom],
    () => fill(holder, noticeBanner(), failureBanner(), snapshotBanner()),
  );
  return holder;
}
