import type { Picture } from '../../server/protocol/panel';
import type { UnitSystem } from '../../server/protocol/results';
import { showMenu, type MenuItem } from '../controls/menu';
import { button, dropdown, iconButton } from '../controls/toolkit';
import { element } from '../dom';
import { host, run } from './actions';
import { forgetChosenUnits, plottedNames } from './plots/layout';
import { pictureAs } from './plots/pictures';
import { settingField } from './sidebar/setup';
import { latestRun, state, unitSystem, update, watch } from './state';

const SYSTEMS: readonly [UnitSystem, string][] = [
  ['model', 'Model units'],
  ['si', 'SI units'],
  ['metric', 'Metric units'],
  ['us', 'US units'],
];

function exportMenu(): MenuItem[][] {
  const picture = (format: Picture['format']) => async (): Promise<void> => host.exportPicture(await pictureAs(format));
  return [
    [
      {
        label: 'CSV of the plotted variables…',
        run: () => host.exportResult({ format: 'csv', names: plottedNames() }),
      },
      { label: 'CSV of all variables…', run: () => host.exportResult({ format: 'csv' }) },
      { label: 'MATLAB result (.mat)…', run: () => host.exportResult({ format: 'mat' }) },
    ],
    [
      { label: 'PNG image…', run: picture('png') },
      { label: 'SVG image…', run: picture('svg') },
      { label: 'HTML report…', run: picture('html') },
    ],
  ];
}

/** The share of the latest run that is done, while it is under way. */
export function progressOfRun(): number | undefined {
  const { settings, span, status } = latestRun() ?? {};
  if (!settings || !span || (status !== 'running' && status !== 'paused')) return undefined;
  return (span[1] - settings.startTime) / (settings.stopTime - settings.startTime || 1);
}

export function toolbar(): HTMLElement {
  const start = button('Run', () => void run(), { isPrimary: true, icon: 'play' });
  start.title = 'Run (Ctrl+Enter)';
  const pause = iconButton('pause', 'Pause', () => void host.pause());
  const resume = iconButton('play', 'Continue', () => void host.resume());
  const cancel = iconButton('stop', 'Cancel', () => void host.cancel());
  const chooseSystem = (system: UnitSystem): void => {
    forgetChosenUnits();
    update({ unitSystem: system });
  };
  const exporter = button('Export', (event) => showMenu(event, exportMenu()));
  const progress = element('div.progress', { role: 'progressbar', 'aria-label': 'Progress of the run' });
  watch(
    () => [state.session.activity, progressOfRun(), !latestRun()],
    () => {
      const { activity } = state.session;
      pause.hidden = activity === 'paused';
      pause.disabled = activity !== 'running';
      resume.hidden = activity !== 'paused';
      cancel.disabled = activity === 'idle';
      exporter.disabled = !latestRun();
      progress.hidden = progressOfRun() === undefined;
      progress.ariaValueNow = String(Math.floor(100 * (progressOfRun() ?? 0)));
      progress.style.width = `${100 * (progressOfRun() ?? 0)}%`;
    },
  );
  return element(
    'header.toolbar',
    {},
    element('div.row', {}, start, pause, resume, cancel),
    element(
      'div.row.stop-time',
      {},
      'Stop time',
      settingField('stopTime', 'Stop time'),
      element('span.muted', {}, 's'),
    ),
    element('span.grow'),
    element(
      'div.row',
      {},
      dropdown('Units', SYSTEMS, unitSystem(), chooseSystem),
      exporter,
      iconButton('sidebar', 'Show or hide the side bar', () => update({ showsSidebar: !state.showsSidebar })),
    ),
    progress,
  );
}
