import { Extrapolation } from './axis';
import type { Table1D } from './table-1d';

/** The literals of `Modelica.Blocks.Types.TimeEvents`. */
const TimeEvents = { always: 1, atDiscontinuities: 2, none: 3 } as const;

/** A table over time. It remembers nothing of a run, so trial steps and restored snapshots cannot confuse it. */
export class TimeTable {
  /** In the table's own time. Its two ends always count, since the extrapolation starts there. */
  private readonly instants: Float64Array;

  constructor(
    readonly table: Table1D,
    private readonly startTime: number,
    private readonly shiftTime: number,
    timeEvents: number,
  ) {
    this.instants = table.axis.points.filter((x, i, points) => {
      if (points.length === 1) return false;
      if (timeEvents === TimeEvents.always || i === 0 || i === points.length - 1) return true;
      return timeEvents === TimeEvents.atDiscontinuities && x === points[i + 1];
    });
  }

  /** Up to and at `nextEvent` the value is the one before that event. Once the model has moved it on, the one after. */
  at(output: number, time: number, nextEvent: number, order: number): number {
    const fuzz = this.fuzzAt(time);
    const nudge = Math.abs(time - nextEvent) <= fuzz ? -2 * fuzz : fuzz;
    return time + nudge < this.startTime ? 0 : this.table.at(output, time - this.shiftTime, order, nudge);
  }

  nextEvent(time: number): number {
    const { instants, shiftTime } = this;
    const { first, last, extrapolation } = this.table.axis;
    const after = time + this.fuzzAt(time);
    if (after < this.startTime) return this.startTime;
    const period = extrapolation === Extrapolation.periodic ? last - first : 0;
    const passed = period > 0 ? Math.floor((after - shiftTime - first) / period) : 0;
    for (const periods of [passed, passed + 1]) {
      const offset = shiftTime + periods * period;
      let [low, high] = [-1, instants.length];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (instants[middle] + offset > after) high = middle;
        else low = middle;
      }
      if (high < instants.length) return instants[high] + offset;
    }
    return Number.MAX_VALUE;
  }

  /** Covers the rounding of scaling and shifting a time. */
  private fuzzAt(time: number): number {
    const { first, last, extrapolation } = this.table.axis;
    const period = extrapolation === Extrapolation.periodic ? last - first : 0;
    return 32 * Number.EPSILON * (Math.abs(time) + Math.abs(this.shiftTime) + period) + 1e-200;
  }
}
