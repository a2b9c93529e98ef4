import { Tabs } from '../../controls/tabs';
import { element } from '../../dom';
import { state, update, watch, type SidebarTab } from '../state';
import { parameterList } from './parameters';
import { runList } from './runs';
import { setupForm } from './setup';
import { VariableTree } from './variables';

const MIN_WIDTH = 200;
const KEY_STEP = 20;

function splitter(): HTMLElement {
  const resize = (width: number): void =>
    update({ sidebarWidth: Math.round(Math.max(MIN_WIDTH, Math.min(width, innerWidth - MIN_WIDTH))) });
  const handle = element('div.splitter', {
    role: 'separator',
    tabindex: 0,
    'aria-orientation': 'vertical',
    'aria-label': 'Width of the side bar',
    onpointerdown: ({ pointerId }: PointerEvent) => handle.setPointerCapture(pointerId),
    onpointermove: ({ pointerId, clientX }: PointerEvent) => handle.hasPointerCapture(pointerId) && resize(clientX),
    onkeydown: ({ key }: KeyboardEvent) =>
      resize(state.sidebarWidth + ({ ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[key] ?? 0)),
  });
  return handle;
}

export function sidebar(): HTMLElement {
  const labels = { variables: 'Variables', parameters: 'Parameters', runs: 'Runs', setup: 'Setup' };
  const tabs = new Tabs<SidebarTab>(labels, (tab) => update({ tab }));
  const panes = {
    variables: new VariableTree().element,
    parameters: parameterList(),
    runs: runList(),
    setup: setupForm(),
  };
  const bar = element('aside.sidebar', {}, tabs.element, ...Object.values(panes), splitter());
  watch(
    () => [state.tab, state.sidebarWidth, state.showsSidebar],
    () => {
      tabs.select(state.tab);
      for (const [name, pane] of Object.entries(panes))
        Object.assign(pane, { hidden: name !== state.tab, role: 'tabpanel' });
      bar.style.setProperty('--width', `${state.sidebarWidth}px`);
      bar.hidden = !state.showsSidebar;
    },
  );
  return bar;
}
