// Completion in `connect`: connectors and the components that have them, and on the right only those that fit.
import type { ComponentNode } from '../../../language/instance/component-node';
import type { Frame } from '../../../language/instance/frame';
import { attempt } from '../../../language/instance/navigation';
import type { Cursor } from '../names/cursor';
import { publicComponentsOf } from '../names/describe';
import { resolvePath } from '../names/occurrences';
import { classOf, primitiveOf } from '../names/targets';
import { Rank, type ItemList } from './items';

/** Ends the comparison of connectors that contain themselves. */
const MAX_DEPTH = 6;

const isConnector = (component: ComponentNode): boolean =>
  classOf(component)?.restriction.endsWith('connector') ?? false;
const isExpandable = (component: ComponentNode): boolean =>
  attempt(() => classOf(component)?.long.restriction) === 'expandable connector';

/** Equal for connectors that can be connected (specification 9.3). */
function shapeOf(component: ComponentNode, depth = 0): string {
  const primitive = primitiveOf(component);
  const isCausal = attempt(() => component.causality) !== undefined;
  if (primitive) return `${component.declaredConnection ?? ''} ${isCausal} ${primitive}`;
  if (isExpandable(component) || depth > MAX_DEPTH) return 'any';
  return `(${publicComponentsOf(component)
    .map((member) => `${member.name} ${shapeOf(member, depth + 1)}`)
    .sort()})`;
}

/** An output of a component, or an input of the class itself. A connection has at most one. */
function isSignalSource(connector: ComponentNode): boolean {
  const owner = connector.owner.component;
  if (owner && isConnector(owner)) return false;
  return attempt(() => connector.causality) === (owner ? 'output' : connector.isProtected ? 'none' : 'input');
}

export function addConnectors(list: ItemList, { levels, qualifier }: Cursor, frame: Frame): void {
  const [firstPath] = levels[levels.length - 1].earlier;
  const found = firstPath && resolvePath(frame, firstPath);
  const first = found?.kind === 'component' && isConnector(found) ? found : undefined;
  const shape = first && shapeOf(first);
  const fits = (connector: ComponentNode): boolean => {
    if (!first) return true;
    // An element of an array may be connected to another of the same array.
    const isItself = connector === first && !attempt(() => first.rank + (first.owner.component?.rank ?? 0));
    return !isItself && shapeOf(connector) === shape && !(isSignalSource(first) && isSignalSource(connector));
  };
  const leadsToFit = (component: ComponentNode, depth: number): boolean => {
    // Specification 9.1: only the first part of the name may be something other than a connector.
    if (!isConnector(component) && depth > 0) return false;
    if (isConnector(component) && (fits(component) || isExpandable(component))) return true;
    return (
      depth < MAX_DEPTH &&
      !primitiveOf(component) &&
      publicComponentsOf(component).some((member) => leadsToFit(member, depth + 1))
    );
  };

  const owner = qualifier.length > 0 ? resolvePath(frame, qualifier) : undefined;
  const isInBus = owner?.kind === 'component' && isExpandable(owner);
  const own = qualifier.length === 0 ? attempt(() => frame.node.declaredComponents) : undefined;
  for (const component of own ?? (owner?.kind === 'component' ? publicComponentsOf(owner) : [])) {
    if (isInBus || leadsToFit(component, qualifier.length)) list.addTarget(component.name, component, Rank.own);
  }
}
