// The past that `delay` and `spatialDistribution` look into (specification 3.7.4.1 and 3.7.4.2).
import { fail } from '../../language/diagnostics';
import type { CompiledDelay, CompiledTransport } from '../compiler/model/compiled-model';

/** A piecewise linear function. Two points at one abscissa are a jump. */
class Polyline {
  xs: number[] = [];
  ys: number[] = [];

  /** The last point at or before `x`, or -1. */
  positionOf(x: number): number {
    let [low, high] = [-1, this.xs.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.xs[middle] <= x) low = middle;
      else high = middle;
    }
    return low;
  }

  valueAt(x: number): number {
    const { xs, ys } = this;
    const i = this.positionOf(x);
    if (i < 0) return ys[0];
    if (i === xs.length - 1) return ys[i];
    return ys[i] + ((ys[i + 1] - ys[i]) * (x - xs[i])) / (xs[i + 1] - xs[i]);
  }

  splice(start: number, count: number, ...point: [number, number] | []): void {
    this.xs.splice(start, count, ...point.slice(0, 1));
    this.ys.splice(start, count, ...point.slice(1));
  }

  save(): number[] {
    return this.xs.concat(this.ys);
  }

  restore(saved: readonly number[]): void {
    this.xs = saved.slice(0, saved.length / 2);
    this.ys = saved.slice(saved.length / 2);
  }
}

/** Old points are dropped in batches of this many. */
const PRUNE_BATCH = 1024;

export class DelayHistory extends Polyline {
  /** When the jumps of the input arrive at the output, in order. */
  private arrivals: number[] = [];

  constructor(
    private readonly delay: CompiledDelay,
    private readonly slots: Float64Array,
  ) {
    super();
  }

  get delayTime(): number {
    return this.slots[this.delay.delayTime];
  }

  start(time: number): void {
    this.restore([time, this.slots[this.delay.input]]);
  }

  override restore(saved: readonly number[]): void {
    super.restore(saved);
    this.arrivals = this.xs.filter((x, i) => x === this.xs[i + 1]);
  }

  /** The time of the next jump of the output. */
  nextJump(after: number): number {
    while (this.arrivals.length > 0 && this.arrivals[0] + this.delayTime <= after) this.arrivals.shift();
    return this.arrivals.length > 0 ? this.arrivals[0] + this.delayTime : Infinity;
  }

  record(time: number): void {
    const { xs, ys, slots, delay, delayTime } = this;
    const maxDelay = slots[delay.maxDelay];
    if (!(delayTime >= 0 && delayTime <= maxDelay * (1 + 1e-9))) {
      const message = `The delay time is ${delayTime}, but it must be between 0 and delayMax, which is ${maxDelay}.`;
      fail('invalid-delay', message, delay.origin.range);
    }
    const value = slots[delay.input];
    if (time === xs.at(-1)) {
      if (value === ys.at(-1)) return;
      if (this.arrivals.at(-1) !== time) this.arrivals.push(time);
    }
    xs.push(time);
    ys.push(value);
    if (xs[PRUNE_BATCH + 2] < time - maxDelay) this.splice(0, PRUNE_BATCH);
  }

  /** Up to the event at which a jump arrives, the value is the one before the jump; from it on, the one after. */
  delayedValue(time: number, delayTime: number, isInEvent: boolean): number {
    const fuzz = 4 * Number.EPSILON * Math.max(Math.abs(time), delayTime);
    const past = time - delayTime;
    const i = this.positionOf(past + fuzz);
    const isAtJump = i > 0 && this.xs[i - 1] === this.xs[i] && this.xs[i] >= past - fuzz;
    if (!isAtJump) return this.smoothValueAt(past, i);
    const hasArrived = isInEvent || !this.arrivals.includes(this.xs[i]);
    return this.ys[hasArrived ? i : this.xs.indexOf(this.xs[i])];
  }

  /** A parabola through the neighbours, where they lie on one smooth piece; else a straight line. */
  private smoothValueAt(x: number, i: number): number {
    const { xs, ys } = this;
    const last = xs.length - 1;
    if (i < 0 || last === 0) return ys[0];
    const left = Math.min(i, last - 1);
    const width = xs[left + 1] - xs[left];
    if (width === 0 || (i === last && x - xs[last] > 10 * width)) return ys[last];
    const slope = (ys[left + 1] - ys[left]) / width;
    const line = ys[left] + slope * (x - xs[left]);
    if (left === 0 || left + 2 > last) return line;
    const [before, after] = [xs[left] - xs[left - 1], xs[left + 2] - xs[left + 1]];
    if (before === 0 || after === 0) return line;
    const bendBefore = (slope - (ys[left] - ys[left - 1]) / before) / (before + width);
    const bendAfter = ((ys[left + 2] - ys[left + 1]) / after - slope) / (after + width);
    // The smaller bend, or none where they disagree, so that a kink gives no overshoot.
    const bend = bendBefore * bendAfter <= 0 ? 0 : Math.abs(bendBefore) < Math.abs(bendAfter) ? bendBefore : bendAfter;
    return line + bend * (x - xs[left]) * (x - xs[left + 1]);
  }
}

/** The profile over the coordinate `z - x`, which a value keeps while it travels. */
export class TransportHistory extends Polyline {
  constructor(
    private readonly transport: CompiledTransport,
    private readonly slots: Float64Array,
  ) {
    super();
  }

  start(): void {
    const { slots, transport } = this;
    this.xs = Array.from(transport.initialPoints, (slot) => slots[slot] - slots[transport.position]);
    this.ys = Array.from(transport.initialValues, (slot) => slots[slot]);
  }

  record(): void {
    const { slots, transport } = this;
    const [left, right] = [-slots[transport.position], 1 - slots[transport.position]];
    const movesRight = slots[transport.movesRight] === 1;
    const [leftValue, rightValue] = [this.valueAt(left), this.valueAt(right)];
    // What has left the pipe is gone, even if the flow turns round.
    const beyond = this.positionOf(right) + 1;
    if (beyond < this.xs.length) this.splice(beyond, this.xs.length, right, rightValue);
    const inside = this.xs.findIndex((x) => x >= left);
    if (inside !== 0) this.splice(0, inside < 0 ? this.xs.length : inside, left, leftValue);
    const [x, y] = movesRight ? [left, slots[transport.left]] : [right, slots[transport.right]];
    const end = movesRight ? 0 : this.xs.length - 1;
    const isStill = this.xs[end] === x && this.xs[movesRight ? 1 : end - 1] === x;
    if (isStill) this.ys[end] = y;
    else this.splice(movesRight ? 0 : this.xs.length, 0, x, y);
  }
}
