// All that the panel shows comes from this one value. The parts watch the pieces of it that they draw.
import type { ModelTarget, RunRequest, SessionState, TimeWindow } from '../../server/protocol/panel';
import type { LogLevel, PlotLayout, RunInfo, UnitSystem } from '../../server/protocol/results';
import { savedState } from '../host';

export type SidebarTab = 'variables' | 'parameters' | 'runs' | 'setup';
export type DrawerTab = 'problems' | 'log' | 'statistics';

/** What survives a reload of the window. */
export interface Layout {
  readonly target?: ModelTarget;
  /** Absent until the user changes them: the model then decides. */
  readonly plots?: readonly PlotLayout[];
  readonly activePlot: number;
  readonly unitSystem?: UnitSystem;
  readonly set: RunRequest['set'];
  readonly settings: RunRequest['settings'];
  readonly logLevel?: LogLevel;
  readonly tab: SidebarTab;
  readonly drawer?: DrawerTab;
  readonly sidebarWidth: number;
  readonly showsSidebar: boolean;
  readonly openVariables: Readonly<Record<string, boolean>>;
  readonly openParameters: Readonly<Record<string, boolean>>;
  readonly showsProtected: boolean;
  readonly window?: TimeWindow;
  readonly cursor?: number;
}

export interface State extends Layout {
  readonly session: SessionState;
  readonly runsOnSave: boolean;
  /** The snapshot from which runs start. */
  readonly startFrom?: number;
  /** Why the user's last action failed. */
  readonly notice?: string;
}

const LAYOUT_VERSION = 1;
const FRESH: Layout = {
  activePlot: 0,
  set: {},
  settings: {},
  tab: 'variables',
  sidebarWidth: 260,
  showsSidebar: true,
  openVariables: {},
  openParameters: {},
  showsProtected: false,
};

const saved = savedState.read() as (Layout & { version?: number }) | undefined;
const watchers: (() => void)[] = [];

export let state: State = {
  ...FRESH,
  ...(saved?.version === LAYOUT_VERSION && saved),
  session: { activity: 'idle', problems: [], runs: [], snapshots: [] },
  runsOnSave: false,
};

export function update(changes: Partial<State>): void {
  state = { ...state, ...changes };
  const { session, runsOnSave, startFrom, notice, ...layout } = state;
  if (Object.keys(changes).some((key) => key !== 'session')) savedState.write({ ...layout, version: LAYOUT_VERSION });
  for (const watcher of watchers) watcher();
}

/** Calls `draw` now, and whenever what `select` gives has changed. Gives a function that ends this. */
export function watch(select: () => unknown, draw: () => void): () => void {
  let last: string | undefined;
  const watcher = (): void => {
    const now = JSON.stringify([select()]);
    if (now === last) return;
    last = now;
    draw();
  };
  watchers.push(watcher);
  watcher();
  return () => void watchers.splice(watchers.indexOf(watcher), 1);
}

export const latestRun = (): RunInfo | undefined => state.session.runs.find(({ status }) => status !== 'imported');

export const shownRuns = (): RunInfo[] => state.session.runs.filter(({ isShown }) => isShown);

/** Changes whenever there may be other values to draw. */
export const dataStamp = (): unknown =>
  state.session.runs.map(({ id, rowCount, isShown, name }) => [id, rowCount, isShown, name]);

export const unitSystem = (): UnitSystem => state.unitSystem ?? 'model';

/** The time that the shown runs cover, or will when they have ended. */
export function fullWindow(): TimeWindow | undefined {
  const runs = shownRuns();
  const endOf = ({ status, span: [start, end], settings }: RunInfo): number => {
    if (status === 'running' || status === 'paused') return settings!.stopTime;
    // A little room shows the mark of a failure, which would lie on the edge.
    return status === 'failed' ? Math.min(settings!.stopTime, end + (end - start) / 20) : end;
  };
  const [from, to] = [Math.min(...runs.map(({ span }) => span[0])), Math.max(...runs.map(endOf))];
  return to > from ? [from, to] : undefined;
}
