import { fail } from '../../../language/diagnostics';
import type { ModelInstance } from '../model-instance';
import type { RunSettings } from '../run';

const MAX_TICKS = 1e10;

/** Instants that differ by rounding alone, such as `3 * 0.1` and `0.3`, are one instant. */
export function fuzzAt(time: number): number {
  return 16 * Number.EPSILON * Math.abs(time);
}

const sooner = (best: number, instant: number, after: number): number =>
  instant > after && instant < best ? instant : best;

/** Knows the events whose times are known in advance: samples, relations on `time`, and jumps of inputs and delays. */
export class TimeEvents {
  /** For each sample, the number of its next tick. */
  private readonly counts: Float64Array;
  private readonly thresholds: Float64Array;

  constructor(
    private readonly instance: ModelInstance,
    private readonly settings: RunSettings,
  ) {
    this.counts = new Float64Array(instance.model.samples.length);
    this.thresholds = instance.view(instance.model.thresholds);
  }

  /** A tick at exactly `time` is still to come, unless the run continues from a saved state. */
  start(time: number, isResumed: boolean): void {
    const { model, slots } = this.instance;
    this.instance.run(model.passes.samples);
    model.samples.forEach(({ start, interval, origin }, sample) => {
      if (!(slots[interval] > 0)) {
        fail('invalid-sample', `The interval of sample must be positive, but it is ${slots[interval]}.`, origin.range);
      }
      if ((this.settings.stopTime - Math.max(time, slots[start])) / slots[interval] > MAX_TICKS) {
        fail(
          'limit',
          `A sample with the interval ${slots[interval]} ticks more than ${MAX_TICKS} times in this run.`,
          origin.range,
        );
      }
      this.counts[sample] = Math.max(0, Math.floor((time - slots[start]) / slots[interval]) - 1);
      const earliest = isResumed ? time + this.fuzzAt(time) : time - this.fuzzAt(time);
      while (isResumed ? this.tickTime(sample) <= earliest : this.tickTime(sample) < earliest) this.counts[sample]++;
    });
  }

  /** The next event, not before `time`. Of instants that are one, it is the latest, so that all of them are due. */
  next(time: number): number {
    const first = this.earliest(time, -Infinity);
    if (first + this.fuzzAt(first) === Infinity) return Infinity;
    let latest = first;
    for (let later = first; later <= first + this.fuzzAt(first); later = this.earliest(time, latest)) latest = later;
    return Math.max(time, latest);
  }

  /** Makes the samples that are due true. */
  raiseTicks(time: number): void {
    const { model, slots } = this.instance;
    for (let sample = 0; sample < this.counts.length; sample++) {
      if (this.tickTime(sample) > time + this.fuzzAt(time)) continue;
      slots[model.samples[sample].tick] = 1;
      this.counts[sample]++;
    }
  }

  /** True where any was raised. */
  lowerTicks(): boolean {
    const { model, slots } = this.instance;
    let wasRaised = false;
    for (const { tick } of model.samples) {
      wasRaised ||= slots[tick] === 1;
      slots[tick] = 0;
    }
    return wasRaised;
  }

  /** A tick near zero carries the rounding of the start time that it is counted from. */
  fuzzAt(time: number): number {
    return fuzzAt(Math.max(Math.abs(time), Math.abs(this.settings.startTime)));
  }

  private earliest(time: number, after: number): number {
    const { thresholds, counts } = this;
    const { delays, inputs } = this.instance;
    let earliest = sooner(Infinity, inputs.nextBreakpoint(), after);
    for (let i = 0; i < counts.length; i++) earliest = sooner(earliest, this.tickTime(i), after);
    for (let i = 0; i < thresholds.length; i++) earliest = sooner(earliest, thresholds[i], Math.max(time, after));
    for (let i = 0; i < delays.length; i++)
      earliest = sooner(earliest, delays[i].nextJump(time + this.fuzzAt(time)), after);
    return earliest;
  }

  private tickTime(sample: number): number {
    const { model, slots } = this.instance;
    const { start, interval } = model.samples[sample];
    return slots[start] + this.counts[sample] * slots[interval];
  }
}
