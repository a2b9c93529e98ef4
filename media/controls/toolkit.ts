// The only module that imports the toolkit. It gets no more releases, so replacing it should touch this file alone.
import * as toolkit from '@vscode/webview-ui-toolkit';
import { element } from '../dom';
import './controls.css';
import { icon, type IconName } from './icons';

toolkit
  .provideVSCodeDesignSystem()
  .register(
    toolkit.vsCodeButton(),
    toolkit.vsCodeCheckbox(),
    toolkit.vsCodeDropdown(),
    toolkit.vsCodeOption(),
    toolkit.vsCodeProgressRing(),
    toolkit.vsCodeTextField(),
  );

export type Button = HTMLElement & { disabled: boolean };
export type Field = HTMLElement & { value: string; placeholder: string; disabled: boolean };
export type Checkbox = HTMLElement & { checked: boolean; disabled: boolean };

type Click = (event: MouseEvent) => void;

/** The toolkit names a control after its text, and overwrites any `aria-label`. Text in no slot is not drawn. */
const unseen = (label: string): HTMLElement => element('span', { slot: 'unseen' }, label);

export function button(label: string, onclick: Click, options: { isPrimary?: boolean; icon?: IconName } = {}): Button {
  const picture = options.icon && element('span', { slot: 'start' }, icon(options.icon));
  return element('vscode-button', { appearance: options.isPrimary ? 'primary' : 'secondary', onclick }, label, picture);
}

export function iconButton(name: IconName, label: string, onclick: Click): Button {
  return element('vscode-button', { appearance: 'icon', title: label, 'aria-label': label, onclick }, icon(name));
}

export interface FieldOptions {
  readonly label: string;
  readonly value?: string;
  readonly placeholder?: string;
  /** At each key. */
  readonly onInput?: (text: string) => void;
  /** On Enter, and on leaving the field with another text. */
  readonly onCommit?: (text: string, isEnter: boolean) => void;
}

export function textField({ label, value = '', placeholder, onInput, onCommit }: FieldOptions): Field {
  const commit = (isEnter: boolean): void => {
    if (!isEnter && !field.classList.contains('edited')) return;
    field.classList.remove('edited');
    onCommit?.(field.value.trim(), isEnter);
  };
  const field: Field = element('vscode-text-field', {
    placeholder,
    size: 1,
    oninput: () => {
      field.classList.toggle('edited', !!onCommit);
      onInput?.(field.value);
    },
    onkeydown: (event: KeyboardEvent) => event.key === 'Enter' && commit(true),
    onfocusout: () => commit(false),
  });
  field.value = value;
  field.append(unseen(label));
  return field;
}

/** Leaves alone what the user is typing. */
export function showValue(field: Field, text: string): void {
  if (!field.classList.contains('edited')) field.value = text;
}

export function checkbox(
  label: string,
  isChecked: boolean,
  onToggle: (isChecked: boolean) => void,
  showsLabel = false,
): Checkbox {
  const box: Checkbox = element('vscode-checkbox', { checked: isChecked }, showsLabel ? label : unseen(label));
  // `change` also fires when code sets the state.
  const toggled = (): void => void (box.disabled || onToggle(box.checked));
  box.addEventListener('click', () => setTimeout(toggled));
  box.addEventListener('keypress', (event) => event.key === ' ' && setTimeout(toggled));
  return box;
}

export function dropdown<Value extends string>(
  label: string,
  options: readonly (readonly [value: Value, label: string])[],
  selected: Value,
  onChoose: (value: Value) => void,
): Field {
  const items = options.map(([value, text]) => element('vscode-option', { value, selected: value === selected }, text));
  const onchange = (): void => onChoose(list.value as Value);
  const list: Field = element('vscode-dropdown', { 'aria-label': label, onchange }, ...items);
  return list;
}

export function progressRing(): HTMLElement {
  return element('vscode-progress-ring');
}
