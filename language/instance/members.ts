// Makes an element of an instance from its declaration, its redeclarations and its modifiers (specification 7.2, 7.3).
import type { ClassDefinition, ComponentDeclaration } from '../syntax/tree';
import type { ClassNode } from './class-node';
import { ClassScope } from './class-scope';
import { ComponentNode } from './component-node';
import type { Frame } from './frame';
import { addChildLayers, layerOf, layersOf, NO_LAYERS, NO_STEPS, type Layer, type Step } from './layers';
import { treeOfArguments, treeOfElement, type NamedElement } from './modifier-tree';

export type Member = ClassScope | ComponentNode;

export interface Declaration<Kind extends NamedElement = NamedElement> {
  readonly element: Kind;
  readonly frame: Frame;
  readonly steps: readonly Step[];
  /** A redeclaration among modifiers, as opposed to one among a class's elements. */
  readonly isInModifier: boolean;
}

export type DeclaredComponent = Declaration<ComponentDeclaration>;

export const replacesInherited = (element: NamedElement): boolean =>
  element.isRedeclare || (element.kind === 'class' && element.isClassExtends);

/** Everything said about one element, from the outermost modifier to the original declaration. */
function statementsOn(node: ClassNode, name: string): (Layer | Declaration)[] {
  const found: (Layer | Declaration)[] = [];
  for (let frame: Frame | undefined = node.frame; frame; frame = frame.baseWith(name)) {
    if (frame.layers.length > 0) {
      const layers: Layer[] = [];
      addChildLayers(frame.layers, name, true, layers);
      for (const layer of layers) {
        found.push(layer);
        const element = layer.isHandedDown ? undefined : layer.tree.element;
        if (element) found.push({ element, frame: layer.frame, steps: layer.steps, isInModifier: true });
      }
    }
    const element = frame.own(name);
    if (!element) continue;
    found.push({ element, frame, steps: NO_STEPS, isInModifier: false });
    if (!replacesInherited(element)) break;
  }
  return found;
}

function constraintLayers({ element, frame, steps }: Declaration): readonly Layer[] {
  return element.constrainedBy ? layersOf(treeOfArguments(element.constrainedBy.arguments), frame, steps) : NO_LAYERS;
}

const ownLayers = ({ element, frame, steps }: Declaration): readonly Layer[] =>
  layersOf(treeOfElement(element), frame, steps);

function joined(outer: readonly Layer[], inner: readonly Layer[]): readonly Layer[] {
  if (outer.length === 0) return inner;
  return inner.length === 0 ? outer : [...outer, ...inner];
}

/** A layer that only redeclares has done its work once the declaration is taken from it. */
const modifies = ({ tree }: Layer): boolean =>
  tree.children.size > 0 || tree.value !== undefined || tree.isFinal || tree.breaksValue === true;

export function createMember(node: ClassNode, name: string): Member {
  const { frame } = node;
  const own = frame.layers.length === 0 ? frame.index.named.get(name) : undefined;
  if (own?.kind === 'component' && !own.isRedeclare && !own.constrainedBy) {
    const declaration = { element: own, frame, steps: NO_STEPS, isInModifier: false };
    return new ComponentNode(node, [declaration], withOverride(node, name, ownLayers(declaration)));
  }
  const statements = statementsOn(node, name);
  while (!('element' in statements[statements.length - 1])) statements.pop();
  const original = statements.pop() as Declaration;
  const isClass = original.element.kind === 'class';
  const declarations = [original];
  let layers = joined(ownLayers(original), constraintLayers(original));
  // The modifiers of the constraining type, which outlast a redeclaration (specification 7.3.2).
  let lasting = original.element.constrainedBy ? constraintLayers(original) : layers;
  let replaced: ClassScope | undefined;
  for (const statement of statements.reverse()) {
    if (!('element' in statement)) {
      if (!modifies(statement) || (isClass && statement.isHandedDown)) continue;
      layers = [statement, ...layers];
      lasting = [statement, ...lasting];
      continue;
    }
    const { element } = statement;
    if (element.kind !== original.element.kind) continue;
    const extendsInherited = element.kind === 'class' && element.isClassExtends;
    replaced = extendsInherited ? classOf(declarations, layers, replaced) : undefined;
    declarations.push(statement);
    lasting = joined(constraintLayers(statement), lasting);
    layers = extendsInherited ? constraintLayers(statement) : joined(ownLayers(statement), lasting);
  }
  if (isClass) return classOf(declarations, layers, replaced);
  return new ComponentNode(node, declarations as DeclaredComponent[], withOverride(node, name, layers));
}

function withOverride(node: ClassNode, name: string, layers: readonly Layer[]): readonly Layer[] {
  const { overrides, usedOverrides } = node.tree;
  const value = overrides.size > 0 ? overrides.get(node.pathOf(name)) : undefined;
  if (!value) return layers;
  usedOverrides.add(node.pathOf(name));
  const tree = { name, range: value.range, isFinal: false, isEach: false, value, children: new Map() };
  return [layerOf(tree, node.root.frame), ...layers];
}

export const isProtected = (declarations: readonly Declaration[]): boolean =>
  declarations[0].element.isProtected || declarations[0].frame.isProtected;

function classOf(declarations: readonly Declaration[], layers: readonly Layer[], replaced?: ClassScope): ClassScope {
  const { element, frame } = declarations[declarations.length - 1];
  const scope = new ClassScope(frame.scope.environment, element as ClassDefinition, frame, layers, replaced);
  scope.declarations = [...declarations];
  scope.isProtected = isProtected(declarations);
  return scope;
}

/** A class that nothing modifies or replaces. */
export function classAsDeclared(element: ClassDefinition, frame: Frame): ClassScope {
  const declaration = { element, frame, steps: NO_STEPS, isInModifier: false };
  return classOf([declaration], joined(ownLayers(declaration), constraintLayers(declaration)));
}
