import { DiagnosticError, error, warning } from '../../language/diagnostics';
import type { CompiledBound } from '../compiler/model/compiled-model';
import { valueOf } from '../compiler/result-variable';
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

/** Covers what `requireFinite` leaves out, because it never changes. A parameter may be infinite, or NaN and unused. */
export function checkFixedValues({ model, slots }: ModelInstance, report: (diagnostic: RunDiagnostic) => void): void {
  for (const variable of model.variables) {
    const value = valueOf(variable, slots);
    if (Number.isFinite(value)) continue;
    const isParameter = variable.variability === 'parameter' || variable.variability === 'constant';
    if (isParameter && !Number.isNaN(value)) continue;
    const diagnostic = Number.isFinite(slots[variable.slot])
      ? error('not-finite', `'${variable.name}' is ${value}.`, variable.range)
      : explainNonFinite(model, slots, variable.slot, false);
    if (!isParameter) throw new DiagnosticError(diagnostic);
    report({ ...diagnostic, severity: 'warning' });
  }
}

/** Reports the first time at which each variable leaves its `min`, `max` or valid range. */
export class RangeWatcher {
  private watched: readonly CompiledBound[];

  constructor(
    private readonly instance: ModelInstance,
    private readonly tolerance: number,
    private readonly report: (diagnostic: RunDiagnostic) => void,
  ) {
    this.watched = instance.model.bounds;
  }

  check(): void {
    const { watched } = this;
    let keepsAll = watched !== this.instance.model.bounds;
    for (let i = 0; keepsAll && i < watched.length; i++) keepsAll = !this.isPassed(watched[i]);
    if (keepsAll) return;
    for (const bound of watched.filter((each) => this.isPassed(each))) {
      this.report({ ...warning('out-of-range', this.describe(bound), bound.range), variable: bound.name });
    }
    this.watched = watched.filter((bound) => !bound.isParameter && !this.isPassed(bound));
  }

  private isPassed(bound: CompiledBound): boolean {
    const { slots } = this.instance;
    const value = bound.factor * slots[bound.slot] + bound.offset;
    if (value >= slots[bound.lower] && value <= slots[bound.upper]) return false;
    const excess = Math.max(slots[bound.lower] - value, value - slots[bound.upper]);
    return excess > BOUND_SLACK_IN_TOLERANCES * this.tolerance * (Math.abs(value) + Math.abs(slots[bound.nominal]));
  }

  private describe({ name, slot, factor, offset, lower, upper, comment }: CompiledBound): string {
    const { slots } = this.instance;
    const value = factor * slots[slot] + offset;
    const [side, attribute, end] =
      value < slots[lower] ? ['below', 'min', slots[lower]] : ['above', 'max', slots[upper]];
    const limit = comment === undefined ? `its ${attribute} of` : 'its valid range, which ends at';
    const sentence = `'${name}' is ${formatNumber(value)}, ${side} ${limit} ${formatNumber(end)}.`;
    return comment ? `${sentence} ${comment}` : sentence;
  }
}
