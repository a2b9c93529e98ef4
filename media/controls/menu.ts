import { element } from '../dom';
import { icon } from './icons';

export interface MenuItem {
  readonly label: string;
  /** Present for an option that can be on or off. */
  readonly isChecked?: boolean;
  run(): void;
}

/** Opens below the element that was clicked. Each inner list is a group. */
export function showMenu({ currentTarget }: Event, groups: readonly (readonly MenuItem[])[]): void {
  const anchor = currentTarget as HTMLElement;
  const itemOf = ({ label, isChecked, run }: MenuItem): HTMLElement => {
    const onclick = (): void => {
      menu.hidePopover();
      run();
    };
    const role =
      isChecked === undefined ? { role: 'menuitem' } : { role: 'menuitemcheckbox', 'aria-checked': `${isChecked}` };
    return element('button', { ...role, onclick }, isChecked && icon('check'), label);
  };
  const onkeydown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === 'Tab') menu.hidePopover();
    if (!step) return;
    event.preventDefault();
    items.at((items.indexOf(document.activeElement as HTMLButtonElement) + step) % items.length)!.focus();
  };
  const sections = groups
    .filter((group) => group.length > 0)
    .map((group) => element('div', { role: 'group' }, ...group.map(itemOf)));
  const ontoggle = (event: ToggleEvent): void => void (event.newState === 'closed' && menu.remove());
  const menu = element('div.menu', { role: 'menu', popover: 'auto', onkeydown, ontoggle }, ...sections);
  const items = [...menu.querySelectorAll('button')];
  document.body.append(menu);
  menu.showPopover();
  const { left, bottom } = anchor.getBoundingClientRect();
  menu.style.left = `${Math.max(4, Math.min(left, innerWidth - menu.offsetWidth - 4))}px`;
  menu.style.top = `${Math.max(4, Math.min(bottom + 2, innerHeight - menu.offsetHeight - 4))}px`;
  items[0].focus();
}
