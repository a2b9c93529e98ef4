import { isModelFault } from './failures';
import type { ModelInstance } from './model-instance';
import { areFinite } from './slots';

type Effort = ModelInstance['effort'];

const FIRST_HOMOTOPY_STEP = 0.1;
const SMALLEST_QUICK_STEP = 5e-3;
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

/**
 * The simplified model may have no solution, or one on a branch that ends, and a thorough search is long. So the quick
 * tries come first. Where all fail, the memory is left as it was found.
 */
function solveWithHomotopy(instance: ModelInstance, log: (message: string) => void): boolean {
  const atStart = instance.slots.slice();
  const startOver = (): void => {
    instance.slots.set(atStart);
    instance.resetLoops();
  };
  const walks = (effort: Effort): boolean => {
    const reached = followHomotopy(instance, effort);
    if (reached === 1) return true;
    log(`The homotopy got no further than ${reached}; solving the actual equations from the start values.`);
    startOver();
    return false;
  };
  if (walks('quick') || solvesAt(instance, 1, 'quick')) return true;
  startOver();
  return walks('thorough');
}

/** Walks from the simplified model to the actual one, and gives how far it got, from 0 to 1. */
function followHomotopy(instance: ModelInstance, effort: Effort): number {
  const { slots } = instance;
  if (!solvesAt(instance, 0, effort)) return 0;
  const smallestStep = effort === 'quick' ? SMALLEST_QUICK_STEP : SMALLEST_HOMOTOPY_STEP;
  let [reached, solved] = [0, slots.slice()];
  let step = FIRST_HOMOTOPY_STEP;
  for (let count = 0; count < MAX_HOMOTOPY_STEPS && step >= smallestStep && reached < 1; count++) {
    const next = Math.min(1, reached + step);
    // Only the last steps before giving up are worth the slower methods.
    const isSolved = solvesAt(instance, next, step < 100 * SMALLEST_HOMOTOPY_STEP ? effort : 'quick');
    step = isSolved ? 1.5 * step : 0.25 * (next - reached);
    if (isSolved) [reached, solved] = [next, slots.slice()];
    else slots.set(solved);
  }
  return reached;
}

function solvesAt(instance: ModelInstance, share: number, effort: Effort): boolean {
  instance.slots[instance.control.homotopy] = share;
  instance.forgetLoopJacobians();
  instance.effort = effort;
  try {
    instance.run(instance.model.passes.homotopy);
    return areFinite(instance.states);
  } catch (thrown) {
    if (isModelFault(thrown)) return false;
    throw thrown;
  } finally {
    instance.effort = 'thorough';
  }
}
