import { fail } from '../../../../language/diagnostics';

/** The literals of `Modelica.Blocks.Types.Smoothness` and `Extrapolation`. */
export const Smoothness = {
  linear: 1,
  akima: 2,
  constant: 3,
  fritschButland: 4,
  steffen: 5,
  modifiedAkima: 6,
} as const;
export const Extrapolation = { hold: 1, tangent: 2, periodic: 3, none: 4 } as const;

/**
 * The abscissas of a table. `locate` finds an interval and the weights that give the value or a derivative there, so
 * that one interpolation formula serves every smoothness and extrapolation, in one dimension and in two.
 */
export class Axis {
  readonly first: number;
  readonly last: number;
  readonly isCubic: boolean;
  /** The points at the ends of the interval that was found. They are one point where the value is held. */
  low = 0;
  high = 0;
  private level = 0;
  private rise = 0;
  private lowSlope = 0;
  private highSlope = 0;
  private interval = 0;

  constructor(
    readonly points: Float64Array,
    private readonly smoothness: number,
    readonly extrapolation: number,
    /** Such as `The input u1 of the table 'map'`. */
    private readonly subject: string,
  ) {
    this.first = points[0];
    this.last = points[points.length - 1];
    this.isCubic = smoothness !== Smoothness.linear && smoothness !== Smoothness.constant && points.length > 2;
    const isStrict = this.isCubic;
    const wrong = points.findIndex((x, i) => i > 0 && !(isStrict ? x > points[i - 1] : x >= points[i - 1]));
    if (wrong < 0) return;
    const rule = isStrict ? 'increase strictly, for a spline' : 'not decrease';
    fail('invalid-table', `${subject} must ${rule}, but ${points[wrong]} follows ${points[wrong - 1]}.`);
  }

  /**
   * Prepares `combine` for the derivative of the given order at `x`. The interval is the one that holds `x + nudge`:
   * a small nudge chooses the side at a jump, whatever the rounding of `x`.
   */
  locate(x: number, order: number, nudge = 0): void {
    const { points, first, last, extrapolation } = this;
    const end = points.length - 1;
    if (extrapolation === Extrapolation.periodic && last > first) {
      const isOnLastPoint = nudge === 0 && x === last;
      if (!isOnLastPoint) x -= Math.floor((x + nudge - first) / (last - first)) * (last - first);
    }
    const probe = x + nudge;
    if (Number.isNaN(x)) return this.hold(0, NaN);
    if (end === 0) return this.hold(0, order === 0 ? 1 : 0);
    const isOutside = extrapolation !== Extrapolation.periodic && (probe < first || probe > last);
    if (isOutside && extrapolation === Extrapolation.none) this.requireInside(x, Math.abs(nudge));
    this.low = this.intervalOf(probe);
    this.high = this.low + 1;
    const width = points[this.high] - points[this.low];
    const isExtended = isOutside && extrapolation !== Extrapolation.hold;
    const isStep = this.smoothness === Smoothness.constant && !(isExtended && extrapolation === Extrapolation.tangent);
    if (width === 0 || isStep || (isOutside && !isExtended)) {
      return this.hold(probe >= last ? end : this.low, order === 0 ? 1 : 0);
    }
    const share = (x - points[this.low]) / width;
    this.level = order === 0 ? 1 : 0;
    if (!this.isCubic) this.weigh(order === 0 ? share : order === 1 ? 1 / width : 0, 0, 0);
    else if (isOutside) this.weighTangent(probe > last, order === 0 ? x - (probe > last ? last : first) : 2 - order);
    else this.weighHermite(share, width, order);
  }

  /** Takes the values and the slopes at `low` and `high`. */
  combine(lowValue: number, highValue: number, lowSlope: number, highSlope: number): number {
    const line = this.level * lowValue + this.rise * (highValue - lowValue);
    return line + this.lowSlope * lowSlope + this.highSlope * highSlope;
  }

  /** The last interval that starts at or before `x`, else the first. The search starts where the last one ended. */
  intervalOf(x: number): number {
    const { points, interval } = this;
    if (points[interval] <= x && x < points[interval + 1]) return interval;
    let low = 0;
    let high = points.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (points[middle] <= x) low = middle;
      else high = middle;
    }
    return (this.interval = low);
  }

  private requireInside(x: number, slack: number): void {
    if (x >= this.first - slack && x <= this.last + slack) return;
    const range = `from ${this.first} to ${this.last}`;
    fail('assertion', `${this.subject} reaches ${range}, and extrapolation is off, but a value at ${x} is needed.`);
  }

  private hold(point: number, level: number): void {
    this.low = this.high = point;
    this.level = level;
    this.weigh(0, 0, 0);
  }

  private weigh(rise: number, lowSlope: number, highSlope: number): void {
    this.rise = rise;
    this.lowSlope = lowSlope;
    this.highSlope = highSlope;
  }

  private weighTangent(isAtEnd: boolean, slopeWeight: number): void {
    this.low = this.high = isAtEnd ? this.high : this.low;
    this.weigh(0, slopeWeight, 0);
  }

  private weighHermite(s: number, width: number, order: number): void {
    const r = 1 - s;
    if (order === 0) this.weigh(s * s * (3 - 2 * s), width * s * r * r, -width * s * s * r);
    else if (order === 1) this.weigh((6 * s * r) / width, r * (1 - 3 * s), s * (3 * s - 2));
    else this.weigh((6 - 12 * s) / (width * width), (6 * s - 4) / width, (6 * s - 2) / width);
  }
}
