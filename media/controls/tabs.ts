import { element } from '../dom';

/** A row of tabs. It keeps no state: `select` shows the one that is chosen. */
export class Tabs<Name extends string> {
  readonly element: HTMLElement;
  private readonly tabs: Map<Name, HTMLElement>;

  constructor(labels: Readonly<Record<Name, string>>, onChoose: (name: Name) => void) {
    const names = Object.keys(labels) as Name[];
    const tabOf = (name: Name, position: number): [Name, HTMLElement] => {
      const onkeydown = ({ key }: KeyboardEvent): void => {
        const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
        if (!step) return;
        const next = names.at((position + step) % names.length)!;
        this.tabs.get(next)!.focus();
        onChoose(next);
      };
      const attributes = { role: 'tab', onclick: () => onChoose(name), onkeydown };
      return [name, element('button', attributes, labels[name], element('span.badge', { hidden: true }))];
    };
    this.tabs = new Map(names.map(tabOf));
    this.element = element('div.tabs', { role: 'tablist' }, ...this.tabs.values());
  }

  select(chosen: Name | undefined): void {
    for (const [name, tab] of this.tabs) {
      tab.setAttribute('aria-selected', String(name === chosen));
      tab.tabIndex = name === chosen || chosen === undefined ? 0 : -1;
    }
  }

  setCount(name: Name, count: number): void {
    const badge = this.tabs.get(name)!.querySelector<HTMLElement>('.badge')!;
    badge.hidden = count === 0;
    badge.textContent = count > 999 ? '999+' : String(count);
  }
}
