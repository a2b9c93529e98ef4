import { DiagnosticError, warning } from '../../language/diagnostics';
import type { CompiledBound } from '../compiler/model/compiled-model';
import { explainNonFinite, formatNumber } from './failures';
import type { ModelInstance } from './model-instance';
import type { RunDiagnostic } from './run';
import { areFinite } from './slots';

/** A bound counts as passed only by more than the error of the integration. */
const BOUND_SLACK_IN_TOLERANCES = 10;

/** Throws where one of the model's variables is NaN or infinite. */
export function requireFinite({ model, slots }: ModelInstance): void {
  const runs = model.finiteRuns;
  for (let i = 0; i < runs.length; i += 2) {
    if (areFinite(slots, runs[i], runs[i + 1])) continue;
    const offset = slots.subarray(runs[i], runs[i + 1]).findIndex((value) => !Number.isFinite(value));
    throw new DiagnosticError(explainNonFinite(model, slots, runs[i] + offset, false));
  }
}

/** Reports the first time at which each variable leaves its `min`, `max` or valid range. */
export class RangeWatcher {
  private readonly watched: CompiledBound[];

  constructor(
    private readonly instance: ModelInstance,
    private readonly tolerance: number,
    private readonly report: (diagnostic: RunDiagnostic) => void,
  ) {
    this.watched = instance.model.bounds.slice();
  }

  check(): void {
    const { watched } = this;
    const { slots } = this.instance;
    for (let i = watched.length - 1; i >= 0; i--) {
      const bound = watched[i];
      const value = slots[bound.slot];
      const excess = Math.max(slots[bound.lower] - value, value - slots[bound.upper]);
      if (!(excess > 0)) continue;
      if (excess <= BOUND_SLACK_IN_TOLERANCES * this.tolerance * (Math.abs(value) + Math.abs(slots[bound.nominal])))
        continue;
      watched.splice(i, 1);
      this.report({ ...warning('out-of-range', this.describe(bound), bound.range), variable: bound.name });
    }
  }

  private describe({ name, slot, lower, upper, comment }: CompiledBound): string {
    const { slots } = this.instance;
    const isBelow = slots[slot] < slots[lower];
    const limit = comment === undefined ? `its ${isBelow ? 'min' : 'max'}` : 'its valid range, which ends at';
    const side = `${isBelow ? 'below' : 'above'} ${limit}${comment === undefined ? ' of' : ''}`;
    const sentence = `'${name}' is ${formatNumber(slots[slot])}, ${side} ${formatNumber(slots[isBelow ? lower : upper])}.`;
    return comment ? `${sentence} ${comment}` : sentence;
  }
}
