// One run of a compiled model, which streams its rows and can be paused or cancelled from the other thread.
import { Cancelled, fail } from '../../../language/diagnostics';
import { startSimulation } from '../../project/build';
import { diagnosticOf } from '../../project/report';
import { LOG_LEVELS, type LogLine } from '../../protocol/results';
import type { RunDiagnostic, RunHost, RunSettings, RunState, RunStatus, Simulation } from '../../simulation/run';
import { resolveSettings } from '../../simulation/settings';
import { ORDER, SHARED, type EngineListener, type RunEnd, type RunJob } from '../engine-protocol';
import { enteredSettings } from './entered-values';
import { problemsOf } from './problems';
import { RowBuffer } from './row-buffer';
import { tunedValue, type Translated } from './translator';

const REPORT_MILLISECONDS = 150;
const MAX_CHUNKS_ON_THE_WAY = 4;
const MAX_LOG_LINES = 100_000;

/** Leaves `advanceTo` between two steps, from where it can go on. */
class Paused extends Error {}

export function throwIfCancelled(shared: Int32Array): void {
  if (Atomics.load(shared, SHARED.order) === ORDER.cancel) throw new Cancelled();
}

export class LiveRun {
  private readonly settings: RunSettings;
  private readonly simulation: Simulation;
  private readonly rows: RowBuffer;
  private log: LogLine[] = [];
  private logCount = 0;
  private status?: RunStatus;
  private hasStarted = false;
  private isIntact = true;
  private isPausing = false;
  private lastReport = performance.now();
  private seconds = 0;

  constructor(
    private readonly translated: Translated,
    private readonly job: RunJob,
    private readonly shared: Int32Array,
    private readonly listener: Pick<EngineListener, 'started' | 'progressed'>,
  ) {
    this.settings = resolveSettings(translated.model.experiment, enteredSettings(job.settings, translated.units));
    if (job.state && job.state.time > this.settings.stopTime) {
      fail(
        'invalid-settings',
        `The snapshot is of ${job.state.time} s, after the stop time ${this.settings.stopTime} s.`,
      );
    }
    this.rows = new RowBuffer(translated.columnSlots);
    this.simulation = this.createSimulation({ log: job.logLevel && this.addToLog, checkpoint: this.checkpoint });
  }

  proceed(): RunEnd {
    const began = performance.now();
    const { simulation } = this;
    const faults: RunDiagnostic[] = [];
    let status: RunEnd['status'];
    try {
      this.status ??= simulation.initialize(this.settings, this.addRow, this.job.state);
      this.announce();
      if (this.status === 'ready' && Atomics.load(this.shared, SHARED.order) !== ORDER.pause) this.advance();
      status = this.status === 'ready' ? 'paused' : this.status;
    } catch (thrown) {
      this.isIntact = false;
      status = thrown instanceof Cancelled ? 'cancelled' : 'failed';
      if (status === 'failed') faults.push({ ...diagnosticOf(thrown), time: simulation.time });
    }
    this.report(simulation.time);
    this.seconds += (performance.now() - began) / 1000;
    const problems = problemsOf(this.translated.project.libraries, [...simulation.diagnostics, ...faults]);
    return { status, problems, statistics: simulation.statistics(), seconds: this.seconds };
  }

  /** An earlier state is found by running again, which gives the same steps. */
  stateAt(time: number): RunState {
    const { simulation } = this;
    if (time === simulation.time && this.isIntact && this.status !== 'failed') return simulation.saveState();
    const replay = this.createSimulation({ checkpoint: () => throwIfCancelled(this.shared) });
    const start = replay.initialize(this.settings, undefined, this.job.state);
    if (time < replay.time)
      fail('usage', `The run starts from a snapshot of ${replay.time} s, and has no earlier state.`);
    if ((start === 'ready' ? replay.advanceTo(time) : start) === 'failed') {
      fail('usage', `The run fails before ${time} s. Choose an earlier time.`);
    }
    return replay.saveState();
  }

  private createSimulation(host: Omit<RunHost, 'externals'>): Simulation {
    const { translated } = this;
    const simulation = startSimulation(translated.project, translated.model, host);
    for (const [name, text] of Object.entries(this.job.set)) {
      const value = tunedValue(translated, name, text);
      if (value !== undefined) simulation.setParameter(name, value);
    }
    return simulation;
  }

  private advance(): void {
    try {
      this.status = this.simulation.advanceTo(this.settings.stopTime);
    } catch (thrown) {
      if (!(thrown instanceof Paused)) throw thrown;
      this.settle();
    }
  }

  /** Between steps only the solver knows the state. A last small advance puts every variable in place for a snapshot. */
  private settle(): void {
    const { time } = this.simulation;
    this.isPausing = true;
    this.status = this.simulation.advanceTo(time + Math.max(Math.abs(time), this.settings.interval) * 1e-12);
    this.isPausing = false;
  }

  private readonly checkpoint = (time: number): void => {
    throwIfCancelled(this.shared);
    if (!this.hasStarted || this.isPausing) return;
    if (Atomics.load(this.shared, SHARED.order) === ORDER.pause) throw new Paused();
    if (performance.now() - this.lastReport > REPORT_MILLISECONDS) this.report(time);
  };

  private readonly addRow = (time: number, slots: Float64Array): void => {
    this.rows.add(time, slots);
    if (this.rows.isFull && this.hasStarted) this.report(time);
  };

  private readonly addToLog = (line: LogLine): void => {
    if (LOG_LEVELS.indexOf(line.level) < LOG_LEVELS.indexOf(this.job.logLevel!)) return;
    if (++this.logCount < MAX_LOG_LINES) this.log.push(line);
    if (this.logCount !== MAX_LOG_LINES) return;
    this.log.push({
      ...line,
      level: 'warning',
      component: '',
      message: `The log ends here, at ${MAX_LOG_LINES} lines.`,
    });
  };

  private announce(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    const constants = Float64Array.from(this.translated.constantNames, (name) => this.simulation.value(name));
    this.listener.started({ settings: this.settings, time: this.simulation.time, constants });
  }

  private report(time: number): void {
    const { shared, log } = this;
    this.announce();
    // Rows wait here, rather than pile up in a queue, while the session writes earlier ones to disk.
    while (Atomics.load(shared, SHARED.chunksOnTheWay) >= MAX_CHUNKS_ON_THE_WAY) {
      Atomics.wait(shared, SHARED.chunksOnTheWay, MAX_CHUNKS_ON_THE_WAY, 100);
    }
    Atomics.add(shared, SHARED.chunksOnTheWay, 1);
    this.log = [];
    this.listener.progressed({ time, chunk: this.rows.take(), log });
    this.lastReport = performance.now();
  }
}
