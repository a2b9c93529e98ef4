// The scalars or instances that a component consists of.
import { fail, type SourceRange } from '../diagnostics';
import type { Causality } from '../syntax/tree';
import type { Expr } from '../typed/expression';
import type { ElementType } from '../typed/types';
import type { Attributes, Variability, Variable } from '../typed/variable';
import { ClassNode } from './class-node';
import type { ComponentNode } from './component-node';
import { NO_STEPS, type IndexStep } from './layers';
import { MAX_INSTANCE_DEPTH, MAX_MODEL_ELEMENTS } from './limits';

const NO_ATTRIBUTES: Attributes = {};
/** One element of an array of components may be this many times larger than their average. */
const UNEVENNESS = 4;

type Shared = Pick<
  ModelVariable,
  | 'type'
  | 'variability'
  | 'isFinal'
  | 'isProtected'
  | 'causality'
  | 'isTopLevel'
  | 'connection'
  | 'description'
  | 'range'
>;

export class ModelVariable implements Variable {
  readonly type: ElementType;
  variability: Variability;
  index = -1;
  attributes = NO_ATTRIBUTES;
  binding?: Expr;
  isStructural?: boolean;
  validRange?: Variable['validRange'];
  readonly isFinal: boolean;
  readonly isProtected: boolean;
  readonly causality?: Causality;
  readonly isTopLevel: boolean;
  readonly connection?: 'flow' | 'stream';
  readonly description?: string;
  readonly range: SourceRange;
  readonly owner: ClassNode;
  // Private, so that the copies which later stages make do not carry them.
  readonly #component: ComponentNode;
  readonly #position: number;

  constructor(
    readonly name: string,
    component: ComponentNode,
    position: number,
    shared: Shared,
  ) {
    this.type = shared.type;
    this.variability = shared.variability;
    this.isFinal = shared.isFinal;
    this.isProtected = shared.isProtected;
    this.causality = shared.causality;
    this.isTopLevel = shared.isTopLevel;
    this.connection = shared.connection;
    this.description = shared.description;
    this.range = shared.range;
    this.owner = component.owner;
    this.#component = component;
    this.#position = position;
  }

  get component(): ComponentNode {
    return this.#component;
  }

  /** Among the scalars of its component. */
  get position(): number {
    return this.#position;
  }
}

const isHidden = (component: ComponentNode | undefined): boolean =>
  component !== undefined && (component.isProtected || isHidden(component.owner.component));

/** A public component of the model itself, or a part of such a connector or record. */
function isAtTop({ owner, isProtected }: ComponentNode): boolean {
  if (isProtected) return false;
  return !owner.component || (owner.holdsOnlyData && !owner.isExpandable && isAtTop(owner.component));
}

function sharedBy(component: ComponentNode, type: ElementType): Shared {
  const { causality, declaration, declarations } = component;
  const byDefault = type.kind === 'Real' ? 'continuous' : type.kind === 'external-object' ? 'parameter' : 'discrete';
  return {
    type,
    variability: component.variability ?? byDefault,
    isFinal: component.isFinal,
    isProtected: isHidden(component),
    causality,
    isTopLevel: causality !== undefined && isAtTop(component),
    connection: component.connection,
    description: declaration.description ?? declarations[0].element.description,
    range: declaration.nameRange,
  };
}

function subscriptLabels(component: ComponentNode, dimension: number): (index: number) => string {
  const { indexType } = component.extent(dimension);
  if (!indexType) return (index) => String(index + 1);
  if (indexType.kind !== 'enumeration') return (index) => String(index === 1);
  const typeName = indexType.name.slice(indexType.name.lastIndexOf('.') + 1);
  return (index) => `${typeName}.${indexType.literals[index]}`;
}

/** Visits the elements in row-major order. */
function mapElements<T>(
  component: ComponentNode,
  create: (name: string, steps: readonly IndexStep[], at: number) => T,
): T[] {
  const { sizes, path } = component;
  if (sizes.length === 0) return [create(path, NO_STEPS, 0)];
  const labels = sizes.map((_, dimension) => subscriptLabels(component, dimension));
  const elements: T[] = [];
  const visit = (prefix: string, steps: readonly IndexStep[]): void => {
    const size = sizes[steps.length];
    for (let index = 0; index < size; index++) {
      const name = prefix + labels[steps.length](index);
      const further = steps.concat({ index, size });
      if (further.length < sizes.length) visit(`${name},`, further);
      else elements.push(create(`${name}]`, further, elements.length));
    }
  };
  if (!sizes.includes(0)) visit(`${path}[`, NO_STEPS);
  return elements;
}

function checkNesting({ owner, classScope, declaration, name }: ComponentNode): void {
  if (owner.depth < MAX_INSTANCE_DEPTH) return;
  let repeats = 0;
  for (let node: ClassNode | undefined = owner; node; node = node.parent) {
    if (node.definition === classScope.long.definition) repeats++;
  }
  const cause = repeats > 1 ? `: '${classScope.name}' contains itself through '${name}'` : '';
  fail('limit', `Components are nested more than ${MAX_INSTANCE_DEPTH} deep${cause}.`, declaration.nameRange);
}

/** Counts the elements against the limit. Those of the arrays around the component are foreseen, so that it ends early. */
function reserveElements(component: ComponentNode): void {
  const { owner, sizes, name, declaration } = component;
  let count = 1;
  for (const size of sizes) count *= size;
  let foreseen = count;
  for (let node: ClassNode | undefined = owner; node && count > 1; node = node.parent) {
    for (const { size } of node.steps) foreseen *= size;
  }
  if (Math.max(foreseen / UNEVENNESS, count + owner.tree.elementCount) > MAX_MODEL_ELEMENTS) {
    const message = `With '${name}', the model has ${Math.max(foreseen, count + owner.tree.elementCount)} or more variables and components, which is over the limit of ${MAX_MODEL_ELEMENTS}.`;
    fail('limit', message, declaration.nameRange);
  }
  owner.tree.elementCount += count;
}

export function createVariables(component: ComponentNode, type: ElementType): ModelVariable[] {
  reserveElements(component);
  const shared = sharedBy(component, type);
  if (component.rank === 0) return [new ModelVariable(component.path, component, 0, shared)];
  return mapElements(component, (name, _, position) => new ModelVariable(name, component, position, shared));
}

export function createInstances(component: ComponentNode): ClassNode[] {
  const { classScope, owner } = component;
  reserveElements(component);
  checkNesting(component);
  return mapElements(component, (name, steps) => new ClassNode(classScope, owner.tree, component, name, steps));
}
