import { isModelFault } from './failures';
import type { ModelInstance } from './model-instance';
import { areFinite } from './slots';

const FIRST_HOMOTOPY_STEP = 0.1;
const SMALLEST_HOMOTOPY_STEP = 1e-5;
const MAX_HOMOTOPY_STEPS = 500;

/** Computes the parameters, with `overrides` in place of their bindings. */
export function computeParameters(instance: ModelInstance, overrides: ReadonlyMap<string, number>): void {
  const { model, slots } = instance;
  for (const [name, { slot, isSet }] of model.tunables) {
    const value = overrides.get(name);
    slots[slot] = value ?? model.initialSlots[slot];
    if (isSet !== undefined) slots[isSet] = value === undefined ? 0 : 1;
  }
  instance.run(model.passes.parameters);
  instance.run(model.passes.attributes);
}

/** Solves the initialization problem (specification 8.6), from the start values. */
export function solveInitialization(instance: ModelInstance, log: (message: string) => void): void {
  const { model, slots, control } = instance;
  instance.run(model.passes.startValues);
  instance.setTime(instance.time);
  instance.copyToPre();
  slots[control.initial] = 1;
  slots[control.updatesRelations] = 1;
  instance.run(model.passes.initialization);
  const isSolved = model.passes.homotopy.length === 0 || solveWithHomotopy(instance, log);
  slots[control.homotopy] = 1;
  if (!isSolved) instance.run(model.passes.homotopy);
  instance.run(model.passes.afterHomotopy);
  slots[control.initial] = 0;
  slots[control.updatesRelations] = 0;
  instance.run(model.passes.attributes);
  instance.copyToPre();
}

/** The simplified model may have no solution, and a thorough search for one is long. So the quick tries come first. */
function solveWithHomotopy(instance: ModelInstance, log: (message: string) => void): boolean {
  const atStart = instance.slots.slice();
  const solvesQuicklyAt = (share: number): boolean => {
    instance.effort = 'quick';
    const isSolved = solvesAt(instance, share);
    instance.effort = 'thorough';
    if (isSolved && share === 1) return true;
    instance.slots.set(atStart);
    instance.resetLoops();
    return isSolved;
  };
  return (!solvesQuicklyAt(0) && solvesQuicklyAt(1)) || followHomotopy(instance, log);
}

/** Walks from the simplified model to the actual one. Where it gets stuck, it leaves the memory as it found it. */
function followHomotopy(instance: ModelInstance, log: (message: string) => void): boolean {
  const { slots } = instance;
  const atStart = slots.slice();
  let reached = 0;
  if (solvesAt(instance, 0)) {
    let solved = slots.slice();
    let step = FIRST_HOMOTOPY_STEP;
    for (let count = 0; count < MAX_HOMOTOPY_STEPS && step >= SMALLEST_HOMOTOPY_STEP; count++) {
      const next = Math.min(1, reached + step);
      // Only the last steps before giving up are worth the slower methods.
      instance.effort = step < 100 * SMALLEST_HOMOTOPY_STEP ? 'thorough' : 'quick';
      const isSolved = solvesAt(instance, next);
      instance.effort = 'thorough';
      if (isSolved && next === 1) return true;
      if (isSolved) [reached, solved] = [next, slots.slice()];
      else slots.set(solved);
      step *= isSolved ? 1.5 : 0.25;
    }
  }
  log(`The homotopy got no further than ${reached}; solving the actual equations from the start values.`);
  slots.set(atStart);
  instance.resetLoops();
  return false;
}

function solvesAt(instance: ModelInstance, share: number): boolean {
  instance.slots[instance.control.homotopy] = share;
  instance.forgetLoopJacobians();
  try {
    instance.run(instance.model.passes.homotopy);
    return areFinite(instance.states);
  } catch (thrown) {
    if (isModelFault(thrown)) return false;
    throw thrown;
  }
}
