// What the user can do, apart from arranging plots.
import type { PanelHost, PanelView, RunRequest } from '../../server/protocol/panel';
import { oneAtATime } from '../controls/one-at-a-time';
import { connectToHost } from '../host';
import { state, update } from './state';

const view: PanelView = { stateChanged: (session) => update({ session }), runAgain: () => void run() };

export const host = connectToHost<PanelHost>(view);

function start(from: RunRequest['from']): Promise<void> {
  const { set, settings, logLevel } = state;
  update({ notice: undefined });
  return host.run({ set, settings, logLevel, from });
}

export function run(): Promise<void> {
  return start(state.startFrom === undefined ? undefined : { snapshot: state.startFrom });
}

export const rewind = (snapshot: number): Promise<void> => start({ snapshot, isRewind: true });

/** While a slider moves, each run is let finish, or there would never be a whole curve to see. */
const runWhenFree = oneAtATime(run);

/** Without a text, the entry is removed. */
export function withEntry<Entries extends object>(entries: Entries, name: string, text: string | undefined): Entries {
  const others = Object.entries(entries).filter(([other]) => other !== name);
  return Object.fromEntries(text ? [...others, [name, text]] : others) as Entries;
}

/** Without a text, the parameter gets its value from the model again. */
export function setParameter(name: string, text: string | undefined, isSliding = false): void {
  update({ set: withEntry(state.set, name, text) });
  if (isSliding) runWhenFree();
  else void run();
}

export function setSetting(name: keyof RunRequest['settings'], text: string): void {
  const isAboutTime = name === 'startTime' || name === 'stopTime';
  update({
    settings: withEntry(state.settings, name, text),
    ...(isAboutTime && { window: undefined, cursor: undefined }),
  });
}

export async function writeBack(name: string): Promise<void> {
  await host.writeBack({ name, text: state.set[name] });
  setParameter(name, undefined);
}
