// The parts of a model, as the rules for balance see them (specification 4.7).
import { isUnknown } from '../flat/instances';
import type { Component, Instance } from '../instance/instance-tree';
import type { Restriction } from '../syntax/tree';
import { sizesOf } from '../typed/types';
import type { InstanceInfo, Variable } from '../typed/variable';

export const isModelLike = ({ restriction }: { readonly restriction: Restriction }): boolean =>
  restriction === 'model' || restriction === 'block' || restriction === 'class';

export const isConnector = ({ restriction }: Component): boolean => restriction.endsWith('connector');

/** An `inner` that was added for a lone `outer`: whoever uses the class declares the real one. */
export const isFromOutside = ({ declaration }: Component): boolean => declaration.isOuter && !declaration.isInner;

/** Each state of a state machine may define such a variable (specification 17.3.5). */
export const isSharedOutput = ({ declaration }: Component): boolean =>
  declaration.isOuter && declaration.causality === 'output';

/** The nearest model around an instance of a record or connector; a model itself. */
export function modelAround(info: InstanceInfo): Instance {
  let instance = info as Instance;
  while (instance.parent && !isModelLike(instance)) instance = instance.parent;
  return instance;
}

/** The components of simple types in a component that is no model. */
export function leavesOf(component: Component): Component[] {
  if (component.instances.length === 0) return [component];
  return component.instances.flatMap((instance) => instance.components.flatMap(leavesOf));
}

export const unknownsOf = (component: Component): Variable[] =>
  leavesOf(component).flatMap((leaf) => leaf.variables.filter(isUnknown));

export function holdsExpandable(component: Component): boolean {
  if (component.restriction === 'expandable connector') return true;
  return !isModelLike(component) && component.instances.some(({ components }) => components.some(holdsExpandable));
}

export function isWithin(inner: InstanceInfo | undefined, outer: InstanceInfo): boolean {
  while (inner && inner !== outer) inner = inner.parent;
  return inner !== undefined;
}

/** One value of an overdetermined type or record (specification 9.4). */
export interface OverdeterminedNode {
  readonly variables: readonly Variable[];
  /** How many more variables it has than its `equalityConstraint` has residues. */
  readonly excess: number;
}

const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

export function overdeterminedNodes(component: Component): OverdeterminedNode[] {
  const { equalityConstraint, instances, variables } = component;
  if (!equalityConstraint) return instances.flatMap(({ components }) => components.flatMap(overdeterminedNodes));
  const values = instances.map(({ components }) => components.flatMap(unknownsOf));
  const size = product(
    component.sizes.slice(component.sizes.length - sizesOf(equalityConstraint.inputs[0].type).length),
  );
  for (let first = 0; first < variables.length; first += size) values.push(variables.slice(first, first + size));
  const residues = product(sizesOf(equalityConstraint.outputs[0].type));
  return values
    .filter(({ length }) => length > 0)
    .map((value) => ({ variables: value, excess: value.length - residues }));
}
