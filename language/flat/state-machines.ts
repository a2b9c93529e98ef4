// The states and transitions of a model (specification chapter 17).
import type { Instance, InstanceModel } from '../instance/instance-tree';
import { isInstance } from '../instance/instance-tree';
import type { InstanceInfo } from '../typed/variable';
import type { Origin, StateMachines, Transition } from './flat-model';

/** `states` begins with the model's operands, so that the arguments of `activeState` keep their meaning. */
export function collectStateMachines(model: InstanceModel, instances: readonly Instance[]): StateMachines | undefined {
  const transitions: Transition[] = [];
  const initialStates: { state: InstanceInfo; origin: Origin }[] = [];
  for (const instance of instances) {
    for (const equation of instance.equations) {
      if (equation.kind !== 'transition' && equation.kind !== 'initial-state') continue;
      const origin: Origin = { kind: 'written', range: equation.range, instance };
      if (equation.kind === 'initial-state') initialStates.push({ state: equation.state, origin });
      else {
        const { kind, range, ...transition } = equation;
        transitions.push({ ...transition, origin });
      }
    }
  }
  if (transitions.length + initialStates.length === 0) return undefined;
  return {
    states: model.operands.map((operand) => (isInstance(operand) ? operand : model.root)),
    initialStates,
    transitions,
  };
}

/** Gives the innermost state that an instance is or lies in. */
export function stateFinder(
  machines: StateMachines | undefined,
): (instance: InstanceInfo | undefined) => InstanceInfo | undefined {
  const states = new Set([
    ...(machines?.initialStates.map(({ state }) => state) ?? []),
    ...(machines?.transitions.flatMap(({ from, to }) => [from, to]) ?? []),
  ]);
  return (instance) => {
    while (instance && !states.has(instance)) instance = instance.parent;
    return instance;
  };
}
