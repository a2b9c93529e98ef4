// A run's state by variable name, so that it still fits after the model is translated again.
import { fail } from '../../language/diagnostics';
import { SlotKind } from '../compiler/model/compiled-model';
import { valueOf } from '../compiler/result-variable';
import type { ModelInstance } from './model-instance';
import type { RunState } from './run';

export function saveRunState(instance: ModelInstance, parameters: ReadonlyMap<string, number>): RunState {
  const { model, slots, program } = instance;
  const values = new Map<string, number | string>();
  const keep = (name: string, value: number): unknown => Number.isFinite(value) && values.set(name, value);
  // Another translation may keep a variable that is an alias in this one.
  for (const variable of model.variables) {
    if (variable.variability === 'continuous' || variable.variability === 'discrete') {
      keep(variable.name, valueOf(variable, slots));
    }
  }
  model.slotKinds.forEach((kind, slot) => {
    if (kind === SlotKind.string) values.set(model.slotNames[slot], program.stringAt(slot));
    else if (kind === SlotKind.variable || kind === SlotKind.solvedParameter) keep(model.slotNames[slot], slots[slot]);
  });
  const histories = [...instance.delays, ...instance.transports].map((history) => history.save());
  const { memory = [] } = instance.externals;
  return {
    time: instance.time,
    parameters: Object.fromEntries(parameters),
    values: Object.fromEntries(values),
    histories: memory.length > 0 ? [...histories, [...memory]] : histories,
  };
}

/** After the parameters are computed. */
export function restoreRunState(instance: ModelInstance, state: RunState): void {
  const { model, slots, program } = instance;
  const values = new Map(Object.entries(state.values));
  const histories = [...instance.delays, ...instance.transports];
  const missing = model.stateNames.find((name) => !values.has(name) && !name.startsWith('$'));
  const [memory, ...surplus] = state.histories.slice(histories.length);
  if (missing !== undefined || state.histories.length < histories.length || surplus.length > 0) {
    const cause = missing === undefined ? 'its delays differ' : `it has no value for the state '${missing}'`;
    fail('snapshot-mismatch', `The snapshot does not fit ${model.name}: ${cause}. Was it saved from another model?`);
  }
  instance.run(model.passes.startValues);
  model.slotKinds.forEach((kind, slot) => {
    const value = values.get(model.slotNames[slot]);
    if (kind === SlotKind.parameter || kind === SlotKind.scratch || value === undefined) return;
    if (typeof value === 'string') program.setString(slot, value);
    else slots[slot] = value;
  });
  histories.forEach((history, position) => history.restore(state.histories[position]));
  if (memory) instance.externals.memory?.splice(0, Infinity, ...memory);
  instance.run(model.passes.attributes);
  instance.setTime(state.time);
  instance.copyToPre();
}
