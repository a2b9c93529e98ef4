import { fail } from '../../../language/diagnostics';
import type { WatchedRelation } from '../../compiler/model/compiled-model';
import type { ModelInstance } from '../model-instance';
import { fuzzAt } from './time-events';

/** What an evaluation at some time shows. `stopped` is a failed assertion, another fault, or `terminate`. */
export type Finding = 'clear' | 'crossed' | 'stopped';

/** An event is located to this share of the stretch in which it was noticed. */
const LOCATION_ACCURACY = 1e-10;
const MAX_LOCATION_STEPS = 200;
/** As a share of the output interval. */
const SHORTEST_SPACING = 0.01;
/** Tests are about this share of the time since a relation last changed apart. */
const SPREAD = 0.25;
/** So many events within such a share of the run are chattering: at that rate the run would never end. */
const CHATTER_EVENTS = 1000;
const CHATTER_SHARE = 1e-6;

/** Watches the margins of the held relations, and finds the instant at which the first of them turns negative. */
export class StateEvents {
  private readonly margins: Float64Array;
  /** Zero, or less for a margin that an event has left slightly negative. */
  private readonly floors: Float64Array;
  private readonly atClear: Float64Array;
  private readonly atCrossed: Float64Array;
  private readonly recentCounts: Uint32Array;
  private recentEvents = 0;
  private recentSince = 0;
  private readonly lastChanges: Float64Array;
  private spacing: number;

  constructor(
    private readonly instance: ModelInstance,
    private readonly interval: number,
  ) {
    this.spacing = instance.model.margins.count > 0 ? SHORTEST_SPACING * interval : Infinity;
    this.margins = instance.view(instance.model.margins);
    this.floors = new Float64Array(this.margins.length);
    this.atClear = new Float64Array(this.margins.length);
    this.atCrossed = new Float64Array(this.margins.length);
    this.lastChanges = new Float64Array(this.margins.length).fill(instance.time);
    this.recentCounts = new Uint32Array(this.margins.length);
  }

  /** After an event, with the margins freshly computed. */
  restart(): void {
    for (let i = 0; i < this.margins.length; i++) this.floors[i] = this.margins[i] < 0 ? 2 * this.margins[i] : 0;
    this.keepClear();
  }

  /**
   * The latest time for the next test. The integrator's steps say nothing of a relation that oscillates while the
   * states move evenly, so tests start closer than its last two changes were, and spread out from there.
   */
  nextTest(time: number): number {
    return time + Math.max(this.spacing, fuzzAt(time));
  }

  /** A test so long after the one before it has found nothing. */
  spreadTests(elapsed: number): void {
    this.spacing += SPREAD * elapsed;
  }

  keepClear(): void {
    for (let i = 0; i < this.margins.length; i++) this.atClear[i] = this.margins[i] - this.floors[i];
  }

  /** The first relation that no longer has its held value, or -1. */
  firstCrossed(): number {
    for (let i = 0; i < this.margins.length; i++) if (this.margins[i] < this.floors[i]) return i;
    return -1;
  }

  /**
   * Narrows (`clear`, `end`] down to the first time that is not clear, by the Illinois method on the margins and by
   * bisection where they say nothing. `probe` has just found `finding` at `end`, and was last called at the result.
   */
  locate(clear: number, end: number, finding: Finding, probe: (time: number) => Finding): number {
    const tolerance = Math.max(LOCATION_ACCURACY * (end - clear), fuzzAt(end));
    let [lastSide, weight, isAtEnd] = [0, 1, true];
    if (finding === 'crossed') this.keepCrossed();
    for (let count = 0; count < MAX_LOCATION_STEPS && end - clear > tolerance; count++) {
      const useSecant = finding === 'crossed' && (count < 8 || count % 2 === 0);
      const share = useSecant ? this.secantShare(weight) : 0.5;
      const time = Math.min(end - tolerance / 2, Math.max(clear + tolerance / 2, clear + share * (end - clear)));
      const found = probe(time);
      const side = found === 'clear' ? -1 : 1;
      isAtEnd = side > 0;
      if (isAtEnd) [end, finding] = [time, found];
      else clear = time;
      if (found === 'clear') this.keepClear();
      else if (found === 'crossed') this.keepCrossed();
      weight = side !== lastSide ? 1 : side > 0 ? weight / 2 : weight * 2;
      lastSide = side;
    }
    if (!isAtEnd) probe(end);
    return end;
  }

  /** Counts an event of the given relation, and throws where events have stopped the run from getting on. */
  count(relation: number, time: number, span: number): void {
    const wanted = SPREAD * (time - this.lastChanges[relation]);
    this.spacing = Math.min(this.spacing, Math.max(SHORTEST_SPACING * this.interval, wanted));
    this.lastChanges[relation] = time;
    if (this.recentEvents === 0) {
      this.recentSince = time;
      this.recentCounts.fill(0);
    }
    this.recentCounts[relation]++;
    this.recentEvents = (this.recentEvents + 1) % CHATTER_EVENTS;
    if (this.recentEvents > 0 || time - this.recentSince > CHATTER_SHARE * span) return;
    const busiest = this.recentCounts.reduce((best, count, i, counts) => (count > counts[best] ? i : best), 0);
    const { text, origin } = this.relationAt(busiest);
    const message =
      `The relation ${text} chatters: ${CHATTER_EVENTS} events took ${(time - this.recentSince).toPrecision(2)} s. ` +
      'Give the switch a hysteresis, make it smooth, or wrap the relation in noEvent.';
    fail('chattering', message, origin.range);
  }

  relationAt(index: number): WatchedRelation {
    return this.instance.model.relations[index];
  }

  private keepCrossed(): void {
    for (let i = 0; i < this.margins.length; i++) this.atCrossed[i] = this.margins[i] - this.floors[i];
  }

  private secantShare(weight: number): number {
    let share = Infinity;
    for (let i = 0; i < this.margins.length; i++) {
      const before = weight * this.atClear[i];
      if (this.atCrossed[i] < 0 && before >= 0) share = Math.min(share, before / (before - this.atCrossed[i]));
    }
    return share <= 1 ? share : 0.5;
  }
}
