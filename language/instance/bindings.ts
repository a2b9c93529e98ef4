// The values that modifiers give to components (specification 7.2.4 and 7.2.5).
import { fail, type SourceRange } from '../diagnostics';
import { describeType, sizeMatches } from '../evaluation/compatibility';
import { leavesOf, picksOf } from '../evaluation/expand';
import { typeField, typeIndex } from '../evaluation/type-arrays';
import { isAtMost, variabilityOf } from '../evaluation/variability';
import { integer, numberOf } from '../typed/build';
import type { Expr } from '../typed/expression';
import { elementOf, sizesOf, type Type } from '../typed/types';
import type { ComponentNode } from './component-node';
import { typeOfComponent } from './component-values';
import type { Binding } from './instance-tree';
import { valueLayer, type IndexStep, type Layer } from './layers';
import { convert } from './overloading';
import { Typer } from './typer';
import { expanded } from './values';

function writtenValue({ tree, frame }: Layer): Expr {
  const written = tree.value!;
  if (written.kind === 'number' || written.kind === 'string') return new Typer(frame).type(written);
  let value = frame.values?.get(written);
  if (!value) {
    value = new Typer(frame).type(written);
    (frame.values ??= new Map()).set(written, value);
  }
  return value;
}

/** Taken apart once, however many elements get a part of it. */
function expandedValue(layer: Layer): Expr {
  const { tree, frame } = layer;
  let value = frame.expandedValues?.get(tree.value!);
  if (!value) {
    value = expanded(writtenValue(layer), frame.scope.environment);
    (frame.expandedValues ??= new Map()).set(tree.value!, value);
  }
  return value;
}

function rowOf(value: Expr, { index, size }: IndexStep, { tree, frame }: Layer): Expr {
  const { range } = tree.value!;
  const [length] = sizesOf(value.type);
  if (length === undefined || !sizeMatches(length, size)) {
    const message = `This gives '${tree.name}' for an array of ${size} components, but is ${describeType(value.type)}.`;
    fail('type-mismatch', message, range);
  }
  if (value.kind === 'array') return value.elements[index];
  return typeIndex(value, [integer(index + 1)], new Typer(frame).context(range));
}

function fieldOf(value: Expr, name: string, { tree, frame }: Layer): Expr {
  const { range } = tree.value!;
  const type = elementOf(value.type);
  const field = type.kind === 'record' ? type.fields.findIndex((each) => each.name === name) : -1;
  if (field < 0) {
    const message = `'${tree.name}' needs a record with the field '${name}', but this is ${describeType(value.type)}.`;
    fail('type-mismatch', message, range);
  }
  return typeField(value, field, new Typer(frame).context(range));
}

/**
 * The part of a layer's value for an element with `rank` dimensions. A value with too few dimensions is taken as if
 * the modifier said `each`, as libraries in use expect.
 */
export function valueOfLayer(layer: Layer, rank: number): Expr {
  let value = writtenValue(layer);
  const { steps } = layer;
  if (steps.length === 0) return value;
  const firstField = steps.findIndex((step) => typeof step === 'string');
  const leading = firstField < 0 ? steps.length : firstField;
  const available = Math.max(sizesOf(value.type).length - (firstField < 0 ? rank : 0), 0);
  const skipped = Math.max(leading - available, 0);
  if (skipped < leading && value.kind !== 'array' && layer.frame.node.tree.mode !== 'function')
    value = expandedValue(layer);
  for (const step of steps.slice(skipped)) {
    value = typeof step === 'string' ? fieldOf(value, step, layer) : rowOf(value, step, layer);
  }
  return value;
}

export function convertBinding(value: Expr, type: Type, component: ComponentNode, layer: Layer): Expr {
  const { range } = layer.tree.value!;
  const converted = convert(value, type, new Typer(layer.frame), range);
  if (converted) return converted;
  const message = `'${component.name}' is ${describeType(type)}, but its value is ${describeType(value.type)}.`;
  return fail('type-mismatch', message, range);
}

function checkVariability(component: ComponentNode, value: Expr, range: SourceRange): void {
  const { variability, name } = component;
  if (variability !== 'constant' && variability !== 'parameter') return;
  const found = variabilityOf(value);
  // A constant of a local package may stand for a parameter of the model around it.
  if (isAtMost(found, component.owner.tree.mode === 'model' ? variability : 'parameter')) return;
  const reason = found === 'parameter' ? 'depends on a parameter' : 'varies over time';
  fail('variability', `'${name}' is a ${variability}, but its value ${reason}.`, range);
}

/** A value given from outside may be an enumeration's bare literal, as the model may have no name for the type. */
function enteredLiteral(component: ComponentNode, { tree: { value } }: Layer): Expr | undefined {
  const { overrides } = component.owner.tree;
  if (overrides.size === 0 || value?.kind !== 'reference' || value !== overrides.get(component.path)) return undefined;
  const type = typeOfComponent(component);
  const position =
    type.kind === 'enumeration' && value.parts.length === 1 ? type.literals.indexOf(value.parts[0].name) : -1;
  return position < 0 ? undefined : numberOf(position + 1, type);
}

/** Of a component of a simple type, outside functions. */
export function bindingOf(component: ComponentNode): Binding | undefined {
  const { layers, rank, declaredVariability, variability } = component;
  let layer = valueLayer(layers);
  let value = layer && (enteredLiteral(component, layer) ?? valueOfLayer(layer, rank));
  if (layer?.isHandedDown && declaredVariability && !isAtMost(variabilityOf(value!), variability!)) {
    // A record that varies says nothing about its constants and parameters.
    const own = valueLayer(layers.filter(({ isHandedDown }) => !isHandedDown));
    if (own) [layer, value] = [own, valueOfLayer(own, rank)];
  }
  if (!layer || !value) return undefined;
  const { range } = layer.tree.value!;
  checkVariability(component, value, range);
  const writtenIn = layer.frame.node.tree === component.owner.tree ? layer.frame.node : component.owner;
  return { value: convertBinding(value, typeOfComponent(component), component, layer), range, writtenIn };
}

/** The scalars of a value with the sizes of `type`. */
export function scalarsOfValue(value: Expr, type: Type, component: ComponentNode, range: SourceRange): Expr[] {
  if (value.kind === 'number' || value.kind === 'string' || value.kind === 'variable') return [value];
  let whole = expanded(value, component.environment);
  if (whole.type.kind === 'array' && whole.kind !== 'array') whole = picksOf(whole, type);
  const scalars = leavesOf(whole);
  if (scalars.length === sizesOf(type).reduce((count, size) => count * size, 1)) return scalars;
  const message = `'${component.name}' is ${describeType(type)}, but its value is ${describeType(whole.type)}.`;
  return fail('type-mismatch', message, range);
}

/** The binding of each scalar of a constant or parameter. */
export function scalarBindingsOf(component: ComponentNode): readonly (Expr | undefined)[] {
  if (component.scalarBindings) return component.scalarBindings;
  const { typedBinding: binding, owner } = component;
  const scalars = binding ? scalarsOfValue(binding.value, typeOfComponent(component), component, binding.range) : [];
  for (const variable of owner.tree.overrides.size > 0 && component.rank > 0 ? component.variables : []) {
    const written = owner.tree.overrides.get(variable.name);
    if (!written) continue;
    if (variable.isFinal) fail('modifier', `'${variable.name}' is final, so it cannot be modified.`, variable.range);
    owner.tree.usedOverrides.add(variable.name);
    scalars[variable.position] = new Typer(owner.root.frame).typeAs(written, variable.type, `'${variable.name}'`);
  }
  return (component.scalarBindings = scalars);
}
