// Small questions about the instance tree.
import { isInstance, type Component, type Element, type Instance } from '../instance/instance-tree';
import type { Variable } from '../typed/variable';

/** Parents before their components, in declaration order. */
export function instancesBelow(root: Instance): Instance[] {
  const found: Instance[] = [];
  const visit = (instance: Instance): void => {
    found.push(instance);
    for (const component of instance.components) for (const element of component.instances) visit(element);
  };
  visit(root);
  return found;
}

export const elementsOf = (component: Component): readonly Element[] =>
  component.instances.length > 0 ? component.instances : component.variables;

export const nameOf = (element: Element): string => (isInstance(element) ? element.path : element.name);

export const isUnknown = ({ variability }: Variable): boolean =>
  variability === 'continuous' || variability === 'discrete';

const holdsOnlyData = ({ restriction }: Instance): boolean =>
  restriction.endsWith('connector') || restriction.endsWith('record');

/** The outermost connector or record that the component is a part of; otherwise the component itself. */
export function outermostConnector(component: Component): Component {
  while (component.owner.component && holdsOnlyData(component.owner)) component = component.owner.component;
  return component;
}

export function isInExpandable(component: Component): boolean {
  for (let owner: Instance | undefined = component.owner; owner && holdsOnlyData(owner); owner = owner.parent) {
    if (owner.restriction === 'expandable connector') return true;
  }
  return false;
}
