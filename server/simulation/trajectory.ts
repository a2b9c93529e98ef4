import { settleEvent } from './events/event-iteration';
import { type Finding, StateEvents } from './events/state-events';
import { TimeEvents } from './events/time-events';
import { isModelFault } from './failures';
import type { ModelInstance } from './model-instance';
import type { RowListener, RunHost, RunSettings, RunStatistics, RunStatus } from './run';
import type { RunJournal } from './run-journal';
import { StateSelection } from './state-selection';
import { Stepper } from './stepper';
import { checkFixedValues, RangeWatcher, requireFinite } from './validity';

/** The host's checkpoint may read a clock, which costs as much as a small model's step. */
const POINTS_PER_CHECKPOINT = 16;
/** An output point this close to an event, as a share of the interval, is that event. */
const SAME_POINT_SHARE = 1e-9;

/** One run from an initialized model on: steps, output points and events. Faults are thrown. */
export class Trajectory {
  time: number;
  status: RunStatus = 'ready';
  private readonly stepper: Stepper;
  private readonly timeEvents: TimeEvents;
  private readonly stateEvents: StateEvents;
  private readonly ranges: RangeWatcher;
  private readonly selection: StateSelection;
  /** Whether anything has to be looked at after each step. */
  private readonly isWatched: boolean;
  private nextEvent = Infinity;
  private outputCount = 0;
  private nextOutput = 0;
  private pointCount = 0;
  private fault: unknown;
  private readonly eventCounts = { timeEvents: 0, stateEvents: 0 };

  constructor(
    private readonly instance: ModelInstance,
    private readonly settings: RunSettings,
    nominals: Float64Array,
    private readonly journal: RunJournal,
    private readonly host: RunHost,
    private readonly onRow?: RowListener,
  ) {
    const { passes } = instance.model;
    this.time = instance.time;
    this.stepper = new Stepper(instance, settings, nominals);
    this.timeEvents = new TimeEvents(instance, settings);
    this.selection = new StateSelection(instance);
    this.stateEvents = new StateEvents(instance, settings.interval);
    this.ranges = new RangeWatcher(instance, settings.tolerance, (diagnostic) => journal.report(diagnostic));
    this.isWatched = passes.watched.length + passes.checks.length + passes.stateSets.length > 0;
  }

  /** Settles the events at the first instant, and gives one row, which comes after them. */
  begin(isResumed: boolean): void {
    const { instance, time } = this;
    instance.slots[instance.control.looksAhead] = time < this.settings.stopTime ? 1 : 0;
    this.timeEvents.start(time, isResumed);
    this.selection.update(true);
    if (!isResumed) {
      for (const delay of instance.delays) delay.start(time);
      for (const transport of instance.transports) transport.start();
    }
    this.outputCount = Math.max(0, Math.floor((time - this.settings.startTime) / this.settings.interval) - 1);
    this.nextOutput = -Infinity;
    this.settle();
    checkFixedValues(instance, (diagnostic) => this.journal.report(diagnostic));
    if (time >= this.settings.stopTime) this.finish();
  }

  advanceTo(target: number): void {
    const { stepper, instance } = this;
    const { stopTime, interval } = this.settings;
    target = Math.min(target, stopTime);
    while (this.status === 'ready' && this.time < target) {
      if (++this.pointCount % POINTS_PER_CHECKPOINT === 0) this.host.checkpoint?.(this.time);
      if (stepper.reached <= this.time) stepper.step(this.stepLimit());
      const outputIsEvent = Math.abs(this.nextOutput - this.nextEvent) <= SAME_POINT_SHARE * interval;
      const next = Math.min(
        stepper.reached,
        outputIsEvent ? Infinity : this.nextOutput,
        target,
        this.stateEvents.nextTest(this.time),
      );
      const isEvent =
        next >= this.nextEvent || (next === stopTime && this.nextEvent <= next + this.timeEvents.fuzzAt(next));
      const isOutput = next >= this.nextOutput && !outputIsEvent;
      const needsValues = isEvent || isOutput || next === target;
      if ((this.isWatched || needsValues) && !this.reach(next)) continue;
      this.time = next;
      if (needsValues) instance.run(instance.model.passes.outputs);
      if (isEvent) this.handleEvent('timeEvents');
      else if (isOutput || next === stopTime) this.giveRow();
      if (!isEvent && next === stepper.reached && this.selection.update()) this.continueWithNewStates();
    }
    if (this.time >= stopTime) this.finish();
  }

  /** Computes every variable for the states in memory, and continues from there. */
  reevaluate(settlesEvents: boolean): void {
    const { instance } = this;
    instance.setTime(this.time);
    instance.forgetLoopJacobians();
    if (settlesEvents) settleEvent(instance, this.timeEvents);
    else instance.run(instance.model.passes.event);
    instance.run(instance.model.passes.watched);
    requireFinite(instance);
    this.restart();
  }

  statistics(): RunStatistics {
    return { ...this.stepper.statistics(), ...this.eventCounts };
  }

  private stepLimit(): number {
    let limit = Math.min(this.nextEvent, this.settings.stopTime);
    // A step longer than a delay would need the delayed signal before it is known.
    for (const { delayTime } of this.instance.delays) {
      limit = Math.min(limit, this.time + Math.max(delayTime, this.settings.interval / 10));
    }
    return limit;
  }

  /** Moves on to `time`. False where something came first, which has then been dealt with. */
  private reach(time: number): boolean {
    const { instance, stateEvents } = this;
    const finding = this.probe(time);
    if (finding === 'clear') {
      stateEvents.keepClear();
      stateEvents.spreadTests(time - this.time);
      instance.recordHistories();
      return true;
    }
    this.time = stateEvents.locate(this.time, time, finding, this.probe);
    if (this.fault) throw this.fault;
    instance.run(instance.model.passes.outputs);
    instance.recordHistories();
    const relation = stateEvents.firstCrossed();
    if (relation >= 0) {
      const { text, origin } = stateEvents.relationAt(relation);
      this.journal.log?.('debug', `State event: ${text}`, origin.instance.path);
      stateEvents.count(relation, this.time, this.settings.stopTime - this.settings.startTime);
    }
    this.handleEvent('stateEvents');
    return false;
  }

  private readonly probe = (time: number): Finding => {
    const { instance } = this;
    const { passes } = instance.model;
    this.fault = undefined;
    instance.termination = undefined;
    this.stepper.moveTo(time);
    try {
      instance.run(passes.watched);
      if (this.stateEvents.firstCrossed() >= 0) return 'crossed';
      // At a time event the values on its left are not the model's last word.
      if (time < this.nextEvent) instance.run(passes.checks);
    } catch (thrown) {
      if (!isModelFault(thrown)) throw thrown;
      this.fault = thrown;
    }
    return this.fault || instance.termination !== undefined ? 'stopped' : 'clear';
  };

  private handleEvent(kind: 'timeEvents' | 'stateEvents'): void {
    const { instance } = this;
    this.eventCounts[kind]++;
    if (kind === 'timeEvents') this.journal.log?.('debug', 'Time event');
    this.giveRow();
    instance.copyToPre(instance.model.discretePreCount);
    if (this.time >= this.settings.stopTime) instance.slots[instance.control.looksAhead] = 0;
    this.settle();
  }

  private settle(): void {
    const { instance, time } = this;
    const { passes } = instance.model;
    this.timeEvents.raiseTicks(time);
    instance.inputs.passBreakpoints(time);
    instance.setTime(time);
    settleEvent(instance, this.timeEvents);
    this.selection.update();
    instance.recordHistories();
    this.nextEvent = this.timeEvents.next(time);
    instance.run(passes.watched);
    this.giveRow();
    instance.run(passes.eventChecks);
    instance.run(passes.checks);
    this.restart();
    if (instance.termination === undefined) return;
    this.journal.report({
      severity: 'info',
      code: 'terminated',
      message: `The model ends the run: ${instance.termination}`,
    });
    this.finish('terminated');
  }

  private continueWithNewStates(): void {
    this.journal.log?.('debug', 'The choice of states has changed.');
    this.instance.run(this.instance.model.passes.watched);
    this.instance.run(this.instance.model.passes.outputs);
    this.restart();
  }

  private restart(): void {
    this.nextEvent = this.timeEvents.next(this.time);
    this.instance.acceptLoops();
    this.stateEvents.restart();
    this.stepper.restart(this.time);
  }

  private giveRow(): void {
    const { startTime, stopTime, interval } = this.settings;
    const slack = SAME_POINT_SHARE * interval;
    requireFinite(this.instance);
    this.ranges.check();
    this.onRow?.(this.time, this.instance.slots);
    while (this.nextOutput <= this.time + slack) this.nextOutput = gridPoint(startTime, interval, ++this.outputCount);
    if (this.nextOutput > stopTime - slack) this.nextOutput = stopTime;
  }

  private finish(status: RunStatus = 'finished'): void {
    if (this.status !== 'ready') return;
    const { instance } = this;
    this.status = status;
    if (!instance.model.usesTerminal) return;
    instance.copyToPre();
    instance.slots[instance.control.terminal] = 1;
    settleEvent(instance, this.timeEvents);
    this.giveRow();
    instance.run(instance.model.passes.eventChecks);
    instance.run(instance.model.passes.checks);
  }
}

/** Divides where the interval is the inverse of a whole number, so that the third point at 0.1 is 0.3 and not beside it. */
function gridPoint(startTime: number, interval: number, count: number): number {
  const rate = Math.round(1 / interval);
  return startTime + (Math.abs(rate * interval - 1) < 1e-14 ? count / rate : count * interval);
}
