// A plot's legend, which is also where its curves and options are changed.
import type { CurveData } from '../../../server/protocol/panel';
import type { PlotLayout, UnitChoice } from '../../../server/protocol/results';
import { icon } from '../../controls/icons';
import { showMenu, type MenuItem } from '../../controls/menu';
import { iconButton } from '../../controls/toolkit';
import { element, type Child } from '../../dom';
import { PALETTE_SIZE } from '../../plot/theme';
import { host } from '../actions';
import { unitLabel } from '../values';
import { colorOf, unitsOf } from './chart-of';
import { addPlot, changeCurve, changePlot, removePlot, toggleCurve } from './layout';

const KINDS = { time: 'Over time', xy: 'X-Y', spectrum: 'Spectrum', table: 'Table' } as const;

function plotMenu(plot: PlotLayout, position: number): MenuItem[][] {
  const kinds = (Object.keys(KINDS) as PlotLayout['kind'][]).map((kind) => ({
    label: KINDS[kind],
    isChecked: kind === plot.kind,
    run: () => changePlot(position, { kind, isLogX: kind === 'spectrum' }),
  }));
  const axes = [
    {
      label: 'Logarithmic x axis',
      isChecked: !!plot.isLogX,
      run: () => changePlot(position, { isLogX: !plot.isLogX }),
    },
    {
      label: 'Logarithmic y axis',
      isChecked: !!plot.isLogY,
      run: () => changePlot(position, { isLogY: !plot.isLogY }),
    },
  ];
  const actions = [
    { label: 'Duplicate plot', run: () => addPlot(plot) },
    { label: 'Remove plot', run: () => removePlot(position) },
  ];
  return [kinds, plot.kind === 'table' ? [] : axes, actions];
}

function chipOf(
  plot: PlotLayout,
  position: number,
  curve: number,
  { variable }: CurveData,
  unit: UnitChoice,
): HTMLElement {
  const { name, legend = name } = plot.curves[curve];
  const isAbscissa = plot.kind === 'xy' && curve === 0;
  const choices = variable?.units?.choices ?? [];
  const units = choices.map((choice) => ({
    label: unitLabel(choice) || '1',
    isChecked: choice.name === unit.name,
    run: () => changeCurve(position, name, { unit: choice.name }),
  }));
  const asAbscissa = { kind: 'xy', curves: [plot.curves[curve], ...plot.curves.toSpliced(curve, 1)] } as const;
  const actions = [
    { label: 'Go to source', run: () => host.revealDeclaration(name) },
    ...(isAbscissa ? [] : [{ label: 'Use as x axis', run: () => changePlot(position, asAbscissa) }]),
  ];
  const swatch = isAbscissa ? element('span.muted', {}, 'x:') : element('span.swatch');
  if (!isAbscissa) swatch.style.background = `var(--series-${colorOf(plot, curve) % PALETTE_SIZE})`;
  const title = variable ? (variable.description ?? name) : 'The result has no such variable.';
  const onclick = (event: Event): void => showMenu(event, [choices.length > 1 ? units : [], actions]);
  const remove = { 'aria-label': `Remove ${name}`, title: 'Remove', onclick: () => toggleCurve(name, position) };
  return element(
    variable ? 'span.chip' : 'span.chip.missing',
    {},
    element(
      'button.row',
      { title, 'aria-haspopup': 'menu', onclick },
      swatch,
      element('span.clipped', {}, legend),
      unitLabel(unit) && element('span.muted.unit', {}, unitLabel(unit)),
    ),
    element('button.remove', remove, icon('close')),
  );
}

export function headerOf(plot: PlotLayout, position: number, data: readonly CurveData[]): Child[] {
  const units = unitsOf(plot, data);
  const heading = [plot.title, plot.kind === 'spectrum' && KINDS.spectrum].filter(Boolean).join(': ');
  const chips = data.map((curve, at) => chipOf(plot, position, at, curve, units[at]));
  return [
    element('div.chips.grow', {}, heading && element('strong', {}, heading), ...chips),
    iconButton('more', 'Plot options', (event) => showMenu(event, plotMenu(plot, position))),
  ];
}
