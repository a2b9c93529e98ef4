// The tree of variables. Ticking one shows it in the active plot.
import type { TreeRow } from '../../../server/protocol/panel';
import { shownUnit } from '../../../server/protocol/results';
import { icon } from '../../controls/icons';
import { PagedList } from '../../controls/paged-list';
import { dropdown, iconButton, textField } from '../../controls/toolkit';
import { showMenu } from '../../controls/menu';
import { element, fill } from '../../dom';
import { host } from '../actions';
import { activePlot, chosenUnit, plots, plottedNames, toggleCurve } from '../plots/layout';
import { dataStamp, state, unitSystem, update, watch } from '../state';
import { unitLabel, valueText } from '../values';

const INDENT = 12;
const DIGITS = 5;

export class VariableTree {
  readonly element: HTMLElement;
  private search = '';
  /** An imported run, whose columns are listed in place of the model's variables. */
  private source?: number;
  private focused = 0;
  private page = { offset: 0, total: 0, rows: [] as readonly TreeRow[] };
  private readonly empty = element('p.muted.note', { hidden: true });

  private readonly list = new PagedList(async ({ offset, count }) => {
    const { openVariables: open, showsProtected, cursor: time } = state;
    const { search, source: run } = this;
    const { total, rows } = await host.tree({
      section: 'variables',
      run,
      open,
      search,
      showsProtected,
      time,
      offset,
      count,
    });
    this.page = { offset, total, rows };
    this.focused = Math.max(0, Math.min(this.focused, total - 1));
    this.empty.hidden = total > 0 || !state.session.model;
    this.empty.textContent = search ? 'No variable matches.' : 'The model has no variables.';
    this.list.element.setAttribute('aria-activedescendant', `variable-${this.focused}`);
    return { total, rows: rows.map((row, position) => this.rowView(row, offset + position)) };
  });

  constructor() {
    const onInput = (text: string): void => {
      this.search = text;
      this.moveTo(0);
    };
    const field = textField({ label: 'Search variables', placeholder: 'Search variables', onInput });
    field.classList.add('grow');
    const tree = this.list.element;
    field.addEventListener('keydown', ({ key }) => key === 'ArrowDown' && tree.focus());
    Object.assign(tree, { role: 'tree', ariaLabel: 'Variables' });
    tree.addEventListener('keydown', (event) => this.onKey(event));
    const options = iconButton('more', 'List options', (event) => {
      const { showsProtected } = state;
      showMenu(event, [
        [
          {
            label: 'Show protected variables',
            isChecked: showsProtected,
            run: () => update({ showsProtected: !showsProtected }),
          },
        ],
      ]);
    });
    this.element = element(
      'div.pane',
      {},
      element('div.row.tools', {}, field, options),
      this.sourceChooser(),
      this.empty,
      tree,
    );
    const drawn = (): unknown => [
      state.openVariables,
      state.showsProtected,
      state.cursor,
      unitSystem(),
      plots(),
      activePlot(),
    ];
    watch(() => [dataStamp(), state.session.model?.revision, drawn()], this.list.refresh);
  }

  private sourceChooser(): HTMLElement {
    const holder = element('div.row.tools');
    const imported = (): [string, string][] =>
      state.session.runs.filter(({ status }) => status === 'imported').map(({ id, name }) => [String(id), name]);
    const choose = (id: string): void => {
      this.source = id === 'model' ? undefined : Number(id);
      this.moveTo(0);
    };
    watch(imported, () => {
      const chooser = dropdown('Variables of', [['model', 'The model'], ...imported()], 'model', choose);
      chooser.classList.add('grow');
      holder.hidden = imported().length === 0;
      fill(holder, chooser);
      choose('model');
    });
    return holder;
  }

  private rowView(row: TreeRow, position: number): HTMLElement {
    const { id, label, depth, variable, value, size, isOpen } = row;
    const onclick = (event: MouseEvent): void => {
      this.focused = position;
      if ((event.target as Element).closest('.source')) void host.revealDeclaration(id);
      else this.activate(row);
    };
    const view = element(position === this.focused ? 'div.tree-row.focused' : 'div.tree-row', {
      id: `variable-${position}`,
      role: 'treeitem',
      'aria-level': depth + 1,
      'data-name': id,
      onclick,
    });
    view.style.paddingLeft = `${8 + INDENT * depth}px`;
    if (!variable) {
      view.ariaExpanded = String(isOpen);
      fill(
        view,
        icon(isOpen ? 'open' : 'closed'),
        element('span.clipped.grow', {}, label),
        element('span.muted.size', {}, String(size)),
      );
      return view;
    }
    const isHere = plots()[activePlot()].curves.some(({ name }) => name === id);
    const unit = shownUnit(variable, unitSystem(), chosenUnit(id));
    view.ariaChecked = isHere ? 'true' : plottedNames().includes(id) ? 'mixed' : 'false';
    view.title = [id + (variable.isState ? ' (state)' : ''), variable.description].filter(Boolean).join('\n');
    fill(
      view,
      element('span.tick', {}, isHere && icon('check')),
      element('span.clipped.name', {}, label),
      element('span.clipped.muted.description', {}, variable.description),
      element('span.source', { title: 'Go to source (F12)' }, icon('source')),
      element('span.value', {}, valueText(variable, value, unit, DIGITS)),
      element('span.muted.unit', {}, unitLabel(unit)),
    );
    return view;
  }

  private activate({ id, variable, isOpen }: TreeRow): void {
    if (variable) toggleCurve(id);
    else update({ openVariables: { ...state.openVariables, [id]: !isOpen } });
  }

  private moveTo(position: number): void {
    this.focused = Math.max(0, Math.min(position, this.page.total - 1));
    this.list.scrollToRow(this.focused);
    this.list.refresh();
  }

  private onKey(event: KeyboardEvent): void {
    const { focused, page, list } = this;
    const row: TreeRow | undefined = page.rows[focused - page.offset];
    const parent =
      page.offset + page.rows.findLastIndex(({ depth }, at) => page.offset + at < focused && depth < (row?.depth ?? 0));
    const activate = (): void => row && this.activate(row);
    const actions: Record<string, () => unknown> = {
      ArrowDown: () => this.moveTo(focused + 1),
      ArrowUp: () => this.moveTo(focused - 1),
      PageDown: () => this.moveTo(focused + list.rowsInSight),
      PageUp: () => this.moveTo(focused - list.rowsInSight),
      Home: () => this.moveTo(0),
      End: () => this.moveTo(page.total),
      ArrowRight: () => (row?.isOpen === false ? activate() : row?.isOpen && this.moveTo(focused + 1)),
      ArrowLeft: () => (row?.isOpen ? activate() : row?.depth && this.moveTo(parent)),
      Enter: activate,
      ' ': activate,
      F12: () => row?.variable && host.revealDeclaration(row.id),
    };
    if (!(event.key in actions) || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    actions[event.key]();
  }
}
