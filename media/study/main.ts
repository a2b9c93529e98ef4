// The view of one study: its progress, then its charts and tables.
import { messageOf } from '../../server/protocol/channel';
import type { Report } from '../../server/protocol/chart';
import type { RunProblem } from '../../server/protocol/results';
import type { StudyHost, StudyStatus, StudyView } from '../../server/protocol/tasks';
import '../base.css';
import { showMenu } from '../controls/menu';
import { problemView } from '../controls/problem-view';
import { button, iconButton, progressRing } from '../controls/toolkit';
import { element, fill } from '../dom';
import { connectToHost } from '../host';
import { showReport } from '../plot/report-view';
import { onThemeChange } from '../plot/theme';
import './study.css';

const FORMAT_LABELS: Readonly<Record<string, string>> = {
  json: 'JSON…',
  csv: 'CSV…',
  mat: 'MATLAB file (.mat)…',
  mo: 'Modelica block…',
  html: 'HTML report…',
};

let shown: { report: Report; formats: readonly string[] } | undefined;
const host = connectToHost<StudyHost>({ showStatus, showResult } satisfies StudyView);

const start = button('Run', () => void host.run(), { isPrimary: true, icon: 'play' });
const cancel = iconButton('stop', 'Cancel', () => void host.cancel());
const exporter = button('Export', (event) =>
  showMenu(event, [
    shown!.formats.map((format) => ({ label: FORMAT_LABELS[format] ?? format, run: () => host.exportAs(format) })),
  ]),
);
const ring = progressRing();
const status = element('span.muted.clipped.grow.status', { role: 'status' });
const bar = element('div.progress', { role: 'progressbar', 'aria-label': 'Progress of the study' });
const problemList = element('div.problems', { role: 'alert' });
const heading = element('div');
const content = element('div');

const showProblems = (problems: readonly RunProblem[]): void =>
  fill(problemList, ...problems.map((each) => problemView(each, host.reveal)));

function showStatus({ title, isRunning, progress, problems, isStale }: StudyStatus): void {
  const { message, done, total } = progress;
  const count = done !== undefined && total ? `: ${done} of ${total}` : '';
  status.textContent = `${message}${count}${isStale ? '. Below is the earlier result.' : ''}`;
  status.ariaBusy = String(isRunning);
  start.disabled = isRunning;
  cancel.disabled = ring.hidden = !isRunning;
  bar.hidden = !count;
  bar.style.width = `${(100 * (done ?? 0)) / (total || 1)}%`;
  content.classList.toggle('stale', isRunning || isStale);
  showProblems(problems);
  if (!shown) fill(heading, element('h1', {}, title));
}

function showResult(result: NonNullable<typeof shown>): Promise<void> {
  const { title, subtitle, messages = [] } = result.report;
  shown = result;
  exporter.disabled = false;
  const notes = messages.map(({ severity, message }) => element(`p.message.${severity}`, {}, message));
  fill(heading, element('h1', {}, title), subtitle && element('p.muted', {}, subtitle), ...notes);
  return showReport(content, result.report, true);
}

exporter.disabled = true;
document.body.append(
  element('header.row.study-bar', {}, start, cancel, ring, status, exporter, bar),
  problemList,
  element('main.page', {}, heading, content),
);
addEventListener('unhandledrejection', ({ reason }) =>
  showProblems([{ severity: 'error', code: 'usage', message: messageOf(reason) }]),
);
onThemeChange(() => shown && showResult(shown));
void host.opened();
