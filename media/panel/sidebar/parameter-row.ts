// One parameter and its control. A row lasts across runs, so that typing and dragging are not disturbed.
import { formatNumber } from '../../../server/protocol/format-number';
import type { TreeRow } from '../../../server/protocol/panel';
import { shownUnit, type UnitChoice, type VariableInfo } from '../../../server/protocol/results';
import { icon } from '../../controls/icons';
import { checkbox, dropdown, iconButton, showValue, textField } from '../../controls/toolkit';
import { element, type Child } from '../../dom';
import { host, setParameter, writeBack } from '../actions';
import { latestRun, state, unitSystem } from '../state';
import { inUnit, unitLabel, valueText } from '../values';

const BARE_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const DIGITS = 10;
const SLIDER_STEPS = 100;
/** A bound further away than this many times the value is a guard, and no useful end for a slider. */
const FAR = 20;

interface Control {
  readonly element: HTMLElement;
  readonly slider?: HTMLElement;
  /** `entered` is the user's text, and `value` that of the latest run. */
  show(value: number | undefined, entered: string | undefined): void;
}

function sliderRange(
  { kind, min, max }: VariableInfo,
  value: number,
  unit: UnitChoice,
): { min: number; max: number; step: number } {
  const shown = inUnit(value, unit);
  // Zero degrees Celsius is no natural end, so such a slider reaches to both sides.
  const reach = unit.offset === 0 ? Math.abs(shown) || 1 : Math.max(50, Math.abs(shown));
  const [lower, upper] = [inUnit(min ?? -Infinity, unit), inUnit(max ?? Infinity, unit)];
  const isBounded = upper - lower <= FAR * reach && lower <= shown && shown <= upper;
  const from = isBounded ? lower : Math.min(shown, Math.max(lower, shown - reach));
  const to = isBounded ? upper : Math.max(shown, Math.min(upper, shown + reach));
  const step = kind === 'Integer' ? 1 : Number(`1e${Math.floor(Math.log10((to - from || 1) / SLIDER_STEPS))}`);
  return { min: Math.ceil(from / step - 1e-9) * step, max: to, step };
}

function numberControl(variable: VariableInfo, isFixed: boolean): Control {
  const { name } = variable;
  const unit = shownUnit(variable, unitSystem());
  const suffix = unit.factor === 1 && unit.offset === 0 ? '' : ` ${unit.name}`;
  const enter = (text: string, isSliding = false): void =>
    setParameter(name, BARE_NUMBER.test(text) ? text + suffix : text, isSliding);
  const field = textField({ label: name, onCommit: (text) => enter(text) });
  field.disabled = isFixed;
  let ownText: string | undefined;
  const slide = (): void => {
    const text = formatNumber(slider.valueAsNumber, DIGITS);
    ownText = text + suffix;
    field.value = text;
    enter(text, true);
  };
  const slider = element<HTMLInputElement>('input', {
    type: 'range',
    'aria-label': `Slider for ${name}`,
    oninput: slide,
  });
  slider.hidden = variable.access !== 'tunable';
  return {
    element: element('span.row.number', {}, field, element('span.muted.unit.clipped', {}, unitLabel(unit))),
    slider,
    show(value, entered) {
      if (entered !== undefined && entered === ownText) return;
      const hasRun = entered === latestRun()?.set[name];
      const isQuantity = /^[+-]?[\d.]+(e[+-]?\d+)?\s*(1\/|[\p{L}°%]|$)/iu.test(entered ?? '0');
      showValue(
        field,
        entered === undefined || (hasRun && isQuantity) ? valueText(variable, value, unit, DIGITS) : entered,
      );
      if (value === undefined) return;
      Object.assign(slider, sliderRange(variable, value, unit), { value: inUnit(value, unit) });
    },
  };
}

function controlFor(variable: VariableInfo, isFixed: boolean): Control {
  const { name, kind, literals } = variable;
  if (kind === 'Boolean') {
    const box = checkbox(name, false, (isChecked) => setParameter(name, String(isChecked)));
    box.disabled = isFixed;
    return {
      element: box,
      show: (value, entered) => (box.checked = entered === undefined ? value === 1 : entered === 'true'),
    };
  }
  if (!literals) return numberControl(variable, isFixed);
  const options = literals.map((literal) => [literal, literal] as const);
  const holder = element('span.choice');
  let shown: string | undefined;
  return {
    element: holder,
    show(value, entered) {
      const wanted = entered ?? options[(value ?? 1) - 1]?.[0];
      if (wanted === shown) return;
      shown = wanted;
      const list = dropdown(name, options, wanted, (literal) => setParameter(name, (shown = literal)));
      list.disabled = isFixed;
      holder.replaceChildren(list);
    },
  };
}

function markOf({ access }: VariableInfo): Child {
  if (access === 'locked')
    return element('span.row.lock', { role: 'img', title: 'Locked: none of your roles may set it.' }, icon('lock'));
  const title = 'Structural: a new value needs a new translation.';
  return access === 'structural' && element('span.tag', { title }, 'structural');
}

export function parameterRow(
  { label }: TreeRow,
  variable: VariableInfo,
): { element: HTMLElement; show(value?: number): void } {
  const { name, description, access } = variable;
  const control = controlFor(variable, access === 'locked' || access === 'final');
  const title = [name, description].filter(Boolean).join('\n');
  const actions = element(
    'span.row.actions',
    {},
    iconButton('write', `Write ${name} to the source`, () => void writeBack(name)),
    iconButton('reset', `Reset ${name}`, () => setParameter(name, undefined)),
  );
  const view = element(
    'div.parameter',
    { 'data-name': name },
    element(
      'div.row',
      {},
      element('button.clipped.name', { title, tabindex: -1, onclick: () => host.revealDeclaration(name) }, label),
      element('span.grow'),
      control.element,
    ),
    element(
      'div.row.remark',
      {},
      element('span.muted.clipped.grow', { title }, description),
      markOf(variable),
      actions,
    ),
    control.slider,
  );
  return {
    element: view,
    show(value) {
      const entered = Object.hasOwn(state.set, name) ? state.set[name] : undefined;
      view.classList.toggle('changed', entered !== undefined);
      actions.hidden = entered === undefined;
      control.show(value, entered);
    },
  };
}
