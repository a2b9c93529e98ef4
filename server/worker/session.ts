// One panel's runs and snapshots. It answers at once, whatever the engine is doing.
import { basename, join } from 'node:path';
import { fail } from '../../language/diagnostics';
import type * as panel from '../protocol/panel';
import { LOG_LEVELS, type LogLine, type SourcePlace } from '../protocol/results';
import { readResult } from '../simulation/results/read-result';
import { readSnapshot, writeSnapshot } from '../simulation/results/snapshot';
import type { RunState } from '../simulation/run';
import { exportPicture, exportRun } from './exports';
import { curvesOf, differencesOf, tableOf } from './plot-data';
import { RunList } from './run-list';
import { Runner } from './runner';
import { importedRun, type StoredRun } from './stored-run';
import { treePage } from './variable-tree';

type Given<Method extends keyof panel.SessionApi> = Parameters<panel.SessionApi[Method]>[0];

interface KeptSnapshot {
  readonly name: string;
  readonly state: RunState;
  /** The run that it lies on. */
  run?: number;
}

/** A change that is followed by another within this time is not drawn. */
const SETTLE_MILLISECONDS = 40;
const MAX_RECENT_QUERIES = 6;
/** With more rows, answers that nobody may want any more would hold up the rest. */
const MAX_ROWS_FOR_ANSWERS = 20_000;

export class Session implements panel.SessionApi {
  private readonly runs = new RunList();
  private readonly snapshots = new Map<number, KeptSnapshot>();
  private readonly runner: Runner;
  /** The last of each plot, oldest first. */
  private readonly recentQueries = new Map<string, panel.PlotQuery>();
  private lastId = 0;
  private announcement?: NodeJS.Timeout;

  /** `bundles` is the folder of the built scripts. */
  constructor(
    bundles: string,
    private readonly listener: panel.SessionListener,
  ) {
    this.runner = new Runner(join(bundles, 'engine.cjs'), this.runs, {
      changed: () => this.announce(),
      printed: (text) => listener.printed(text),
      nextId: () => ++this.lastId,
    });
  }

  state(): panel.SessionState {
    const { activity, model, problems } = this.runner;
    const snapshots = [...this.snapshots].map(([id, { name, state, run }]) => ({
      id,
      name,
      time: state.time,
      canRewind: !!this.runs.find(run),
    }));
    return { activity, model, problems, runs: this.runs.all.map(({ info }) => info), snapshots };
  }

  async run(job: Given<'run'>): Promise<void> {
    const { from } = job.request;
    const snapshot = from && this.snapshot(from.snapshot);
    const rewinds = from?.isRewind ? this.runs.find(snapshot!.run) : undefined;
    await this.runner.run(job, snapshot && { state: snapshot.state, rewinds });
    if (!rewinds) return;
    for (const other of this.snapshots.values()) {
      if (other.run === rewinds.info.id && other.state.time <= snapshot!.state.time)
        other.run = this.runs.latest?.info.id;
    }
    this.announce();
  }

  pause(): void {
    this.runner.pause();
  }

  resume(): Promise<void> {
    return this.runner.resume();
  }

  cancel(): void {
    this.runner.cancel();
  }

  tree(query: panel.TreeQuery): { total: number; rows: panel.TreeRow[] } {
    const run = this.runs.find(query.run) ?? this.runs.all[0];
    const catalog = run?.catalog ?? this.runner.catalog;
    return catalog
      ? treePage(catalog, query, (variable) => run?.valueAt(variable, query.time))
      : { total: 0, rows: [] };
  }

  curves(query: panel.PlotQuery): panel.CurveData[] {
    const plot = JSON.stringify([query.kind, query.names]);
    this.recentQueries.delete(plot);
    this.recentQueries.set(plot, query);
    if (this.recentQueries.size > MAX_RECENT_QUERIES)
      this.recentQueries.delete(this.recentQueries.keys().next().value!);
    return curvesOf(this.runs.all, query);
  }

  table(query: Given<'table'>): panel.TablePage {
    return tableOf(this.runs.all[0], query);
  }

  differences(names: readonly string[]): panel.Difference[] {
    return differencesOf(this.runs.all, names);
  }

  log({ level, component, from = -Infinity, to = Infinity, offset, count }: panel.LogQuery): {
    total: number;
    lines: LogLine[];
  } {
    const lines = (this.runs.latest?.log ?? []).filter(
      (line) =>
        LOG_LEVELS.indexOf(line.level) >= LOG_LEVELS.indexOf(level) &&
        line.component.startsWith(component.trim()) &&
        line.time >= from &&
        line.time <= to,
    );
    return { total: lines.length, lines: lines.slice(offset, offset + count) };
  }

  changeRun({ id, ...changes }: Given<'changeRun'>): void {
    this.runs.change(id, changes);
    this.announce();
  }

  removeRun(id: number): void {
    const run = this.runs.find(id);
    if (run && run !== this.runs.latest) this.runs.remove(run);
    this.announce();
  }

  async takeSnapshot({ name, time }: Given<'takeSnapshot'>): Promise<void> {
    const { id, span } = this.latest().info;
    if (!(time >= span[0] && time <= span[1])) fail('usage', `The run covers only ${span[0]} to ${span[1]} s.`);
    this.snapshots.set(++this.lastId, { name, state: await this.runner.stateAt(time), run: id });
    this.announce();
  }

  removeSnapshot(id: number): void {
    this.snapshots.delete(id);
    this.announce();
  }

  writeSnapshot({ id, file }: Given<'writeSnapshot'>): void {
    const { name, state } = this.snapshot(id);
    writeSnapshot(file, { model: this.latest().catalog.name, name, state });
  }

  readSnapshot(file: string): void {
    const { name = basename(file), state } = readSnapshot(file, this.runner.model?.name);
    this.snapshots.set(++this.lastId, { name, state });
    this.announce();
  }

  declarationOf(name: string): Promise<SourcePlace | undefined> {
    return this.runner.engine.remote.declarationOf(name);
  }

  editFor(change: Given<'editFor'>): Promise<panel.SourceEdit> {
    return this.runner.engine.remote.editFor(change);
  }

  exportResult({ file, names }: Given<'exportResult'>): void {
    exportRun(this.latest(), file, names);
  }

  exportPicture({ file, picture }: Given<'exportPicture'>): void {
    exportPicture(file, picture);
  }

  importResult(file: string): void {
    this.runs.addImported(importedRun(++this.lastId, basename(file), readResult(file)));
    this.announce();
  }

  close(): void {
    this.runner.engine.order('proceed');
    this.runner.engine.end();
    for (const run of this.runs.all) this.runs.remove(run);
  }

  private latest(): StoredRun {
    return this.runs.latest ?? fail('usage', 'Run the model first.');
  }

  private snapshot(id: number): KeptSnapshot {
    return this.snapshots.get(id) ?? fail('usage', 'That snapshot no longer exists.');
  }

  private recentAnswers(): panel.SessionState['curves'] {
    const runs = this.runs.all;
    if (this.runner.activity !== 'idle' || runs.some(({ info }) => info.rowCount > MAX_ROWS_FOR_ANSWERS))
      return undefined;
    const queries = [...this.recentQueries.values()];
    return Object.fromEntries(queries.map((query) => [JSON.stringify(query), curvesOf(runs, query)]));
  }

  /** A quick run is announced once, at its end. */
  private announce(): void {
    const send = (): void => {
      clearTimeout(this.announcement);
      this.announcement = undefined;
      this.listener.stateChanged({ ...this.state(), curves: this.recentAnswers() });
    };
    if (this.runner.activity === 'idle' || this.runner.activity === 'paused') send();
    else this.announcement ??= setTimeout(send, SETTLE_MILLISECONDS);
  }
}
