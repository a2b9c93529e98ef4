import { formatNumber } from '../../../server/protocol/format-number';
import { SOLVERS, type ExperimentSettings } from '../../../server/protocol/results';
import { checkbox, dropdown, showValue, textField, type Field } from '../../controls/toolkit';
import { element } from '../../dom';
import { host, run, setSetting } from '../actions';
import { latestRun, state, watch } from '../state';

const SOLVER_LABELS: Record<ExperimentSettings['solver'], string> = {
  auto: 'Automatic',
  bdf: 'BDF (stiff)',
  radau: 'Radau (stiff)',
  rk45: 'Runge-Kutta 4(5)',
  euler: 'Euler, fixed step',
  'implicit-euler': 'Implicit Euler, fixed step',
  rk4: 'Runge-Kutta 4, fixed step',
};

/** Shows what the user has entered, else what the latest run took from the model. Enter runs. */
export function settingField(name: Exclude<keyof ExperimentSettings, 'solver'>, label: string): Field {
  const text = (): string => {
    const used = latestRun()?.settings?.[name];
    return state.settings[name] ?? (used === undefined ? '' : formatNumber(used, 10));
  };
  const onCommit = (entered: string, isEnter: boolean): void => {
    if (entered !== text()) setSetting(name, entered);
    showValue(field, text());
    if (isEnter) void run();
  };
  const field = textField({ label, onCommit });
  watch(
    () => [text(), name in state.settings],
    () => {
      showValue(field, text());
      field.classList.toggle('changed', name in state.settings);
    },
  );
  return field;
}

export function setupForm(): HTMLElement {
  const line = (label: string, control: HTMLElement, unit = ''): HTMLElement =>
    element('div.row.setting', {}, element('span.grow', {}, label), control, element('span.muted.unit', {}, unit));
  const chooseSolver = (solver: string): void => {
    setSetting('solver', solver);
    void run();
  };
  const solvers = SOLVERS.map((name) => [name, SOLVER_LABELS[name]] as const);
  return element(
    'div.pane.scrolls.form',
    {},
    line('Start time', settingField('startTime', 'Start time'), 's'),
    line('Output interval', settingField('interval', 'Output interval'), 's'),
    line('Tolerance', settingField('tolerance', 'Tolerance')),
    element(
      'div.row.setting',
      {},
      element('span.grow', {}, 'Solver'),
      dropdown('Solver', solvers, state.settings.solver ?? 'auto', chooseSolver),
    ),
    element('p.muted', {}, 'Enter runs the model. An emptied field takes its value from the model again.'),
    checkbox('Run again when a file is saved', state.runsOnSave, (isOn) => void host.setRunsOnSave(isOn), true),
  );
}
