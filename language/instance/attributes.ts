// The attributes of components of simple types (specification 4.9).
import { DiagnosticError, fail } from '../diagnostics';
import { describeType, isAssignable, sizesMatch } from '../evaluation/compatibility';
import { isParameterExpression } from '../evaluation/variability';
import type { Expr } from '../typed/expression';
import { arrayOf, BOOLEAN, elementOf, sizesOf, STRING, type ElementType } from '../typed/types';
import type { Attributes } from '../typed/variable';
import { scalarsOfValue, valueOfLayer } from './bindings';
import type { ComponentNode } from './component-node';
import { addChildLayers, checkFinal, valueLayer, type Layer } from './layers';
import type { ModifierTree } from './modifier-tree';
import { failWithSuggestion } from './name-errors';
import { STATE_SELECT_LITERALS } from './predefined';
import { isUndecided, knownValue } from './values';

const COMMON = ['quantity', 'start', 'fixed'];
const ORDERED = [...COMMON, 'min', 'max'];
const ATTRIBUTE_NAMES: Partial<Record<ElementType['kind'], readonly string[]>> = {
  Real: [...ORDERED, 'unit', 'displayUnit', 'nominal', 'unbounded', 'stateSelect'],
  Integer: ORDERED,
  enumeration: ORDERED,
  Boolean: COMMON,
  String: COMMON,
};

const STATE_SELECT: ElementType = { kind: 'enumeration', name: 'StateSelect', literals: STATE_SELECT_LITERALS };

/** These must be known at translation. The others have the variable's own type, and may stay expressions. */
const EVALUATED: Readonly<Record<string, ElementType | undefined>> = {
  quantity: STRING,
  unit: STRING,
  displayUnit: STRING,
  fixed: BOOLEAN,
  unbounded: BOOLEAN,
  stateSelect: STATE_SELECT,
};

/** A start value that a type gives counts less than any that a component gives. */
export const DEPTH_OF_TYPES = 1000;

export const attributeNamesOf = (type: ElementType): readonly string[] => ATTRIBUTE_NAMES[type.kind] ?? [];

export function checkAttributeName(tree: ModifierTree, type: ElementType): void {
  if (tree.fault) throw new DiagnosticError(tree.fault);
  const names = attributeNamesOf(type);
  if (!names.includes(tree.name)) {
    failWithSuggestion('modifier', `${describeType(type)} has no attribute '${tree.name}'.`, tree, names);
  }
  if (tree.element || tree.children.size > 0)
    fail('modifier', `The attribute '${tree.name}' takes only a value.`, tree.range);
}

function layerFor(component: ComponentNode, name: string): Layer | undefined {
  const layers: Layer[] = [];
  addChildLayers(component.layers, name, false, layers);
  addChildLayers(component.classScope.shape.layers, name, false, layers);
  checkFinal(layers, name);
  return valueLayer(layers);
}

/** One value for all scalars, or one for each scalar of the last dimensions. */
function valuesFor(component: ComponentNode, name: string, layer: Layer): Expr[] {
  const { range } = layer.tree.value!;
  const value = valueOfLayer(layer, layer.tree.isEach ? 0 : component.rank);
  const rank = sizesOf(value.type).length;
  const allowedRank = layer.tree.isEach ? component.classScope.shape.dimensions.length : component.rank;
  const sizes = rank === 0 ? [] : component.sizes.slice(component.rank - Math.min(rank, allowedRank));
  const type = arrayOf(EVALUATED[name] ?? component.primitive!, sizes);
  if (!sizesMatch(sizes, sizesOf(value.type)) || !isAssignable(elementOf(type), elementOf(value.type))) {
    const message = `'${name}' of '${component.name}' must be ${describeType(type)}, but is ${describeType(value.type)}.`;
    fail('type-mismatch', message, range);
  }
  if (component.owner.tree.mode === 'function') return rank === 0 ? [value] : [];
  if (!isParameterExpression(value)) {
    fail('variability', `'${name}' of '${component.name}' may depend only on parameters and constants.`, range);
  }
  return scalarsOfValue(value, type, component, range);
}

function evaluated(component: ComponentNode, name: string, value: Expr, layer: Layer): unknown {
  const known = knownValue(value, component.environment);
  if (known === undefined) {
    if (EVALUATED[name] === STRING || component.owner.tree.mode === 'function') return undefined;
    const message = `'${name}' of '${component.name}' must be known before the simulation starts.`;
    fail('variability', message, layer.tree.value!.range);
  }
  if (name === 'stateSelect') return STATE_SELECT_LITERALS[(known as number) - 1];
  return typeof known === 'string' ? known || undefined : known === 1;
}

/** The values of one attribute: one for all scalars, or several that repeat along them. Empty where it is not set. */
export function attributeValues(component: ComponentNode, name: string, layer = layerFor(component, name)): unknown[] {
  if (!layer) return [];
  try {
    const values = valuesFor(component, name, layer);
    return EVALUATED[name] ? values.map((value) => evaluated(component, name, value, layer)) : values;
  } catch (problem) {
    // A class can be checked without it.
    if (isUndecided(problem) && component.environment.isChecking) return [];
    throw problem;
  }
}

/** One entry for all scalars, or one for each. */
export function attributesOf(component: ComponentNode): readonly Attributes[] {
  if (component.attributes) return component.attributes;
  const { classScope, layers } = component;
  const { shape } = classScope;
  const isPlain = layers.every(({ tree, isHandedDown }) => isHandedDown || tree.children.size === 0);
  if (isPlain && classScope.plainAttributes) return classScope.plainAttributes;
  const names = new Set<string>();
  for (const { tree, isHandedDown } of [...layers, ...shape.layers]) {
    for (const child of isHandedDown ? [] : tree.children.values()) {
      checkAttributeName(child, shape.primitive!);
      names.add(child.name);
    }
  }
  const common: Record<string, unknown> = { absoluteValue: shape.absoluteValue };
  const varying: [string, unknown[]][] = [];
  for (const name of names) {
    const layer = layerFor(component, name);
    const values = attributeValues(component, name, layer);
    if (values.length === 0 || name === 'unbounded') continue;
    if (values.length === 1) common[name] = values[0];
    else varying.push([name, values]);
    const { frame, tree } = layer!;
    if (name === 'unit') common.unitRange = tree.value!.range;
    if (name === 'start') common.startDepth = frame.node.tree.mode === 'model' ? frame.node.depth : DEPTH_OF_TYPES;
  }
  if (varying.length === 0) {
    if (isPlain && component.owner.tree.mode === 'model') classScope.plainAttributes = [common];
    return (component.attributes = [common]);
  }
  return (component.attributes = component.variables.map((_, i) => {
    const own = { ...common };
    for (const [name, values] of varying) own[name] = values[i % values.length];
    return own;
  }));
}
