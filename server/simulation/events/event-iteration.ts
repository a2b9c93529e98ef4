import { fail } from '../../../language/diagnostics';
import { HYSTERESIS } from '../../compiler/model/compiled-model';
import { writerOf } from '../failures';
import type { ModelInstance } from '../model-instance';
import type { TimeEvents } from './time-events';

/** A chain of logic gates takes one pass for each gate. */
export const MAX_EVENT_PASSES = 2000;
/** So often in one event may a loop whose switches do not settle wait for new `pre` values. */
const SPARE_PASSES = 4;
/** Real values that come from a nonlinear loop differ by rounding from pass to pass. */
const SAME_VALUE = 1e-13;

/** Repeats the model's equations until every discrete variable equals its `pre` (specification 8.5). */
export function settleEvent(instance: ModelInstance, timeEvents: TimeEvents): void {
  const { model, slots, control } = instance;
  slots[control.updatesRelations] = 1;
  slots[control.hysteresis] = HYSTERESIS;
  instance.sparePasses = SPARE_PASSES;
  try {
    for (let pass = 1; ; pass++) {
      const { sparePasses } = instance;
      instance.forgetLoopJacobians();
      instance.run(model.passes.event);
      const hadTicks = timeEvents.lowerTicks();
      const changing = firstChangingSlot(instance);
      instance.copyToPre();
      const hadReinits = applyReinits(instance);
      if (changing < 0 && !hadTicks && !hadReinits && instance.sparePasses === sparePasses) return;
      if (pass < MAX_EVENT_PASSES) continue;
      const name = model.slotNames[changing] ?? '';
      const culprit = name && !name.startsWith('$') ? `'${name}' keeps` : 'the condition of a when keeps';
      const message = `The event does not settle: ${culprit} changing after ${pass} passes.`;
      fail('event-iteration', message, writerOf(model.traces.running, changing)?.range);
    }
  } finally {
    instance.sparePasses = 0;
    slots[control.updatesRelations] = 0;
  }
}

function firstChangingSlot({ model, slots }: ModelInstance): number {
  const { pre, discretePreCount } = model;
  for (let i = 0; i < 2 * discretePreCount; i += 2) {
    const now = slots[pre[i]];
    const before = slots[pre[i + 1]];
    if (Math.abs(now - before) > SAME_VALUE * Math.min(Math.abs(now), Math.abs(before))) return pre[i];
  }
  return -1;
}

function applyReinits({ model, slots }: ModelInstance): boolean {
  let hasApplied = false;
  for (const { state, value, isPending } of model.reinits) {
    if (slots[isPending] === 0) continue;
    slots[state] = slots[value];
    slots[isPending] = 0;
    hasApplied = true;
  }
  return hasApplied;
}
