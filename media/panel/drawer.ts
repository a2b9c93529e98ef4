// The status line, and what opens from it: problems, the log and statistics.
import type { RunInfo, RunProblem } from '../../server/protocol/results';
import { problemView } from '../controls/problem-view';
import { Tabs } from '../controls/tabs';
import { progressRing } from '../controls/toolkit';
import { element, fill, type Child } from '../dom';
import { tableView } from '../plot/report-view';
import { host } from './actions';
import { logView } from './log-view';
import { latestRun, state, update, watch, type DrawerTab } from './state';
import { progressOfRun } from './toolbar';
import { durationText, timeText } from './values';

function statusText(): string {
  const { activity, problems } = state.session;
  const run = latestRun();
  if (activity === 'translating') return 'Translating…';
  if (activity === 'running') {
    return run?.status === 'running'
      ? `Running: ${timeText(run.span[1])} (${Math.floor(100 * progressOfRun()!)}%)`
      : 'Initializing…';
  }
  if (problems.some(({ severity }) => severity === 'error')) return 'The model cannot run';
  if (!run) return 'Not run';
  const { translate, simulate = 0 } = run.seconds;
  if (run.status !== 'finished') return `${run.name} ${run.status} at ${timeText(run.span[1])}`;
  return `${run.name} finished in ${durationText(simulate)}${translate === undefined ? '' : `, translated in ${durationText(translate)}`}`;
}

function statisticsView({ statistics, rowCount }: RunInfo): Child[] {
  const { model } = state.session;
  if (!statistics || !model) return [];
  const counts: [string, number][] = [
    ['Steps', statistics.steps],
    ['Rejected steps', statistics.rejectedSteps],
    ['Evaluations', statistics.evaluations],
    ['Jacobians', statistics.jacobians],
    ['Factorizations', statistics.factorizations],
  ];
  const sizes: [string, number][] = [
    ['Equations', model.equations],
    ['States', model.states],
    ['Time events', statistics.timeEvents],
    ['State events', statistics.stateEvents],
    ['Result rows', rowCount],
  ];
  const limiting = statistics.limitingStates.map(({ name, share }) => [name, Math.round(100 * share)]);
  return [
    tableView({ header: ['Solver', ''], rows: counts }),
    tableView({ header: ['Model', ''], rows: sizes }),
    limiting.length > 0 && tableView({ header: ['Limits the step size', '% of steps'], rows: limiting }),
  ];
}

export function drawer(): HTMLElement {
  const labels = { problems: 'Problems', log: 'Log', statistics: 'Statistics' };
  const tabs = new Tabs<DrawerTab>(labels, (tab) => update({ drawer: tab === state.drawer ? undefined : tab }));
  const panes = {
    problems: element('div.pane.scrolls'),
    log: logView(),
    statistics: element('div.scrolls.tables.statistics'),
  };
  const body = element('div.drawer-body', {}, ...Object.values(panes));
  const status = element('span.clipped.muted.status', { role: 'status' });
  const ring = progressRing();
  const problems = (): RunProblem[] => [...(latestRun()?.problems ?? []), ...state.session.problems];

  watch(statusText, () => {
    status.title = status.textContent = statusText();
    ring.hidden = state.session.activity !== 'translating' && state.session.activity !== 'running';
    // A screen reader should hear the outcome, and not each percent on the way.
    status.ariaBusy = String(!ring.hidden);
  });
  watch(problems, () => {
    tabs.setCount('problems', problems().length);
    const none = problems().length === 0 && element('p.muted.note', {}, 'No problems.');
    fill(panes.problems, none, ...problems().map((problem) => problemView(problem, host.reveal)));
  });
  watch(
    () => state.drawer === 'statistics' && latestRun()?.statistics,
    () => fill(panes.statistics, ...(latestRun() ? statisticsView(latestRun()!) : [])),
  );
  watch(
    () => state.drawer,
    () => {
      tabs.select(state.drawer);
      body.hidden = !state.drawer;
      for (const [name, pane] of Object.entries(panes)) pane.hidden = name !== state.drawer;
    },
  );
  return element(
    'footer.drawer',
    {},
    element('div.row.status-line', {}, tabs.element, element('span.grow'), ring, status),
    body,
  );
}
