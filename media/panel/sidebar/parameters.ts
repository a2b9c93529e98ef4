import { counted } from '../../../server/protocol/format-number';
import type { TreeRow } from '../../../server/protocol/panel';
import { icon } from '../../controls/icons';
import { oneAtATime } from '../../controls/one-at-a-time';
import { textField } from '../../controls/toolkit';
import { element, fill } from '../../dom';
import { host, run } from '../actions';
import { latestRun, state, unitSystem, update, watch } from '../state';
import { parameterRow } from './parameter-row';

const PAGE = 100;
const INDENT = 12;

interface RowView {
  readonly element: HTMLElement;
  show?(value?: number): void;
}

function groupRow({ id, label, size, isOpen }: TreeRow): RowView {
  const onclick = (): void => update({ openParameters: { ...state.openParameters, [id]: !isOpen } });
  const parts = [
    icon(isOpen ? 'open' : 'closed'),
    element('span.clipped.grow', {}, label),
    element('span.muted.size', {}, String(size)),
  ];
  return {
    element: element('button.tree-row', { 'aria-expanded': String(isOpen), 'data-name': id, onclick }, ...parts),
  };
}

/** Moves as little as it can: an element that is moved loses the focus. */
function arrange(parent: HTMLElement, children: readonly HTMLElement[]): void {
  const wanted = new Set<Element>(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  children.forEach((child, position) => {
    if (parent.children[position] !== child) parent.insertBefore(child, parent.children[position] ?? null);
  });
}

function changeSummary(): HTMLElement {
  const summary = element('div.row.tools');
  const resetAll = (): void => {
    update({ set: {} });
    void run();
  };
  const names = (): string[] => Object.keys(state.set).sort();
  watch(names, () => {
    const text = names().length === 0 ? 'All values are those of the model.' : `Changed: ${names().join(', ')}`;
    const reset = names().length > 0 && element('button.link', { onclick: resetAll }, 'Reset all');
    fill(summary, element('span.muted.clipped.grow', { title: text }, text), reset);
  });
  return summary;
}

export function parameterList(): HTMLElement {
  let [search, count] = ['', PAGE];
  let views = new Map<string, RowView>();
  let values: (number | undefined)[] = [];
  const list = element('div');
  const footer = element('p.muted.note');
  const showMore = (): void => {
    count += PAGE;
    refresh();
  };
  const refresh = oneAtATime(async () => {
    if (state.tab !== 'parameters') return;
    const { total, rows } = await host.tree({
      section: 'parameters',
      open: state.openParameters,
      search,
      offset: 0,
      count,
    });
    const focused = list.contains(document.activeElement)
      ? (document.activeElement as HTMLElement).dataset.name
      : undefined;
    const entries = rows.map(({ value, ...row }): [string, RowView] => {
      const key = JSON.stringify([row, unitSystem()]);
      const view: RowView = views.get(key) ?? (row.variable ? parameterRow(row, row.variable) : groupRow(row));
      view.element.style.paddingLeft = `${8 + INDENT * row.depth}px`;
      view.show?.(value);
      return [key, view];
    });
    views = new Map(entries);
    values = rows.map(({ value }) => value);
    const elements = entries.map(([, view]) => view.element);
    arrange(list, elements);
    if (focused !== undefined) elements.find(({ dataset }) => dataset.name === focused)?.focus();
    const more =
      total > count && element('button.link', { onclick: showMore }, `Show more of ${counted(total, 'row')}`);
    fill(
      footer,
      more,
      total === 0 && !!state.session.model && (search ? 'No parameter matches.' : 'The model has no parameters.'),
    );
  });
  const onInput = (text: string): void => {
    [search, count] = [text, PAGE];
    refresh();
  };
  const field = textField({ label: 'Search parameters', placeholder: 'Search parameters', onInput });
  field.classList.add('grow');
  watch(() => [state.tab, latestRun()?.id, state.session.model?.revision, state.openParameters, unitSystem()], refresh);
  watch(
    () => state.set,
    () => [...views.values()].forEach((view, position) => view.show?.(values[position])),
  );
  return element(
    'div.pane',
    {},
    element('div.row.tools', {}, field),
    changeSummary(),
    element('div.scrolls', {}, list, footer),
  );
}
