// The stack of plots, and below it the time cursor.
import type { RunInfo } from '../../../server/protocol/results';
import { iconButton } from '../../controls/toolkit';
import { element, fill } from '../../dom';
import { lineSample } from '../../plot/line-look';
import { onThemeChange } from '../../plot/theme';
import { dataStamp, fullWindow, latestRun, shownRuns, state, unitSystem, update, watch } from '../state';
import { timeText } from '../values';
import { lookOf } from './chart-of';
import { activePlot, addPlot, plots } from './layout';
import { PlotCard } from './plot-card';

const CURSOR_STEPS = 1000;

function runKey(run: RunInfo): HTMLElement {
  return element('span.row', {}, lineSample(lookOf(run)), run.name);
}

function cursorBar(resetZoom: () => void, add: () => void): HTMLElement {
  const range = (): readonly [number, number] => state.window ?? fullWindow() ?? [0, 1];
  const oninput = (): void => {
    const [from, to] = range();
    const share = slider.valueAsNumber / CURSOR_STEPS;
    update({ cursor: share === 1 && !state.window ? undefined : Number((from + share * (to - from)).toPrecision(12)) });
  };
  const slider = element<HTMLInputElement>('input.grow', {
    type: 'range',
    max: CURSOR_STEPS,
    'aria-label': 'Time cursor',
    oninput,
  });
  const time = element('span.cursor-time');
  watch(
    () => [range(), state.cursor, latestRun()?.span],
    () => {
      const [from, to] = range();
      const now = state.cursor ?? latestRun()?.span[1];
      slider.value = String(now === undefined ? CURSOR_STEPS : (CURSOR_STEPS * (now - from)) / (to - from));
      time.textContent = now === undefined ? '' : timeText(now);
      slider.setAttribute('aria-valuetext', time.textContent);
    },
  );
  const buttons = [iconButton('fit', 'Reset zoom', resetZoom), iconButton('add', 'Add plot', add)];
  return element('div.row.cursor-bar', {}, time, slider, ...buttons);
}

export function plotArea(): HTMLElement {
  const cards: PlotCard[] = [];
  const stack = element('div.plots');
  const runKeys = element('div.run-keys.muted');
  const refresh = (): void => {
    while (cards.length > plots().length) cards.pop()!.dispose();
    while (cards.length < plots().length)
      stack.append(cards[cards.push(new PlotCard(cards.length, refresh)) - 1].element);
    for (const card of cards) card.refresh();
  };
  const isWaiting = (): boolean => state.session.runs.length === 0 && state.session.activity !== 'idle';
  watch(
    () => [
      plots(),
      dataStamp(),
      fullWindow(),
      latestRun()?.problems,
      isWaiting(),
      unitSystem(),
      state.window,
      state.cursor,
    ],
    refresh,
  );
  onThemeChange(refresh);
  watch(
    () => [activePlot(), plots().length],
    () =>
      cards.forEach((card, position) =>
        card.element.classList.toggle('active', cards.length > 1 && position === activePlot()),
      ),
  );
  watch(
    () => shownRuns().map((run) => [run.name, lookOf(run)]),
    () => {
      runKeys.hidden = shownRuns().length < 2;
      fill(runKeys, ...shownRuns().map(runKey));
    },
  );
  const resetZoom = (): void => {
    update({ window: undefined });
    for (const card of cards) card.resetZoom();
  };
  const add = (): void => {
    addPlot();
    stack.scrollTop = stack.scrollHeight;
  };
  return element('main.plot-area', {}, stack, runKeys, cursorBar(resetZoom, add));
}
