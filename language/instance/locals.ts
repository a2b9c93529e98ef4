// The components of functions, and of the records in them, as locals.
import { fail } from '../diagnostics';
import { literalOf } from '../evaluation/evaluate';
import { defaultValue } from '../evaluation/values';
import { builtin, integer } from '../typed/build';
import type { Expr } from '../typed/expression';
import type { Local } from '../typed/function';
import { contains, mapChildren } from '../typed/traverse';
import {
  arrayOf,
  elementOf,
  sizesOf,
  UNKNOWN_SIZE,
  type ElementType,
  type RecordType,
  type Type,
} from '../typed/types';
import { attributesOf } from './attributes';
import { convertBinding, valueOfLayer } from './bindings';
import type { ClassNode } from './class-node';
import type { ComponentNode } from './component-node';
import { byValue, internRecordType, withDimensions } from './component-values';
import { functionOf } from './functions';
import { valueLayer } from './layers';
import { MAX_INSTANCE_DEPTH } from './limits';

type OpenLocal = { -readonly [Key in keyof Local]: Local[Key] };

const componentsOfLocals = new WeakMap<Local, ComponentNode>();
const unfinishedRecords = new Set<ClassNode>();

/** Undefined for a loop index. */
export const componentOf = (local: Local): ComponentNode | undefined => componentsOfLocals.get(local);

/** `node` is a record in function mode. */
export function recordTypeOf(node: ClassNode): RecordType {
  if (unfinishedRecords.has(node) || node.depth > MAX_INSTANCE_DEPTH) {
    fail('cyclic', `The record '${node.scope.name}' contains itself.`, node.scope.definition.nameRange);
  }
  unfinishedRecords.add(node);
  try {
    const fields = node.declaredComponents.map((field) => ({ name: field.name, type: localOf(field).type }));
    return internRecordType(node.scope, fields);
  } finally {
    unfinishedRecords.delete(node);
  }
}

/** Values for whole records do not reach the fields here, so a record without other modifiers shares its class's node. */
function fieldsOf(component: ComponentNode): ClassNode {
  const isModified = component.layers.some(({ tree, isHandedDown }) => !isHandedDown && tree.children.size > 0);
  return isModified && !valueLayer(component.layers) ? component.sample : component.classScope.fields;
}

function elementTypeOf(component: ComponentNode): ElementType {
  const { classScope, primitive, declaration } = component;
  if (primitive) return primitive;
  if (classScope.isFunction) return functionOf(classScope).type;
  if (classScope.isRecord || classScope.restriction === 'class') return recordTypeOf(fieldsOf(component));
  const message = `A function or record cannot hold '${component.name}', which is a ${classScope.restriction}.`;
  return fail('restriction', message, declaration.nameRange);
}

/** Its `binding` is set by `completeLocal`. */
export function localOf(component: ComponentNode): Local {
  if (component.local) return component.local;
  const element = elementTypeOf(component);
  // A size may name the array itself, so the local exists before its sizes do.
  const unsized = arrayOf(
    element,
    component.dimensions.map(() => UNKNOWN_SIZE),
  );
  const local: OpenLocal = (component.local = { name: component.name, type: unsized });
  componentsOfLocals.set(local, component);
  try {
    local.type = withDimensions(element, component);
    if (component.sizes.includes(UNKNOWN_SIZE))
      local.sizes = component.sizes.map((_, i) => component.extent(i).written);
    if (element.kind === 'Real') local.unit = attributesOf(component)[0]?.unit;
    return local;
  } catch (problem) {
    component.local = undefined;
    throw problem;
  }
}

const unfinishedValues = new Set<ComponentNode>();

/** The value that a modifier gives a local. It may name other locals, and parameters of the model around the function. */
export function writtenValueOf(component: ComponentNode): Expr | undefined {
  const layer = valueLayer(component.layers);
  if (!layer) return undefined;
  if (unfinishedValues.has(component)) component.failCycle('value');
  unfinishedValues.add(component);
  try {
    return (component.whole ??= convertBinding(
      valueOfLayer(layer, component.rank),
      localOf(component).type,
      component,
      layer,
    ));
  } finally {
    unfinishedValues.delete(component);
  }
}

export function substitute(expr: Expr, valueOf: (local: Local) => Expr | undefined): Expr {
  if (expr.kind === 'local') return valueOf(expr.local) ?? expr;
  const mapped = mapChildren(expr, (child) => substitute(child, valueOf));
  if (mapped.kind === 'field' && mapped.base.kind === 'record') return mapped.base.fields[mapped.field];
  if (mapped.kind !== 'builtin' || mapped.name !== 'size' || mapped.args[1]?.kind !== 'number') return mapped;
  const size = sizesOf(mapped.args[0].type)[mapped.args[1].value - 1];
  return size >= 0 ? integer(size) : mapped;
}

function filled(element: Expr, { type, sizes }: Local): Expr {
  if (type.kind !== 'array') return element;
  const counts = type.sizes.map((size, i) => (size === UNKNOWN_SIZE ? (sizes?.[i] ?? integer(0)) : integer(size)));
  return builtin('fill', [element, ...counts], type);
}

const zeroOf = (type: Type): Expr => literalOf(defaultValue(type), type);

/** What a field holds where nothing gives it a value: zeros, or the defaults of its own fields. */
export function emptyValueOf(component: ComponentNode): Expr {
  const local = localOf(component);
  return defaultRecordOf(component) ?? filled(zeroOf(elementOf(local.type)), local);
}

/** The values of a node's components: `given` ones, and for the others `otherwise` with the rest put into it. */
export function valuesOfLocals(
  node: ClassNode,
  given: Map<Local, Expr>,
  otherwise: (component: ComponentNode) => Expr | undefined,
): (local: Local) => Expr | undefined {
  const unfinished = new Set<Local>();
  const valueOf = (local: Local): Expr | undefined => {
    const component = componentOf(local);
    if (given.has(local) || component?.owner !== node) return given.get(local);
    if (unfinished.has(local)) component.failCycle('default value');
    unfinished.add(local);
    const written = otherwise(component);
    const value = written && substitute(written, valueOf);
    unfinished.delete(local);
    if (value) given.set(local, value);
    return value;
  };
  return valueOf;
}

/** Undefined unless the component is a record with a field that does not start as plain zeros. */
function defaultRecordOf(component: ComponentNode): Expr | undefined {
  const local = localOf(component);
  const type = elementOf(local.type);
  if (type.kind !== 'record') return undefined;
  const node = fieldsOf(component);
  const fields = node.declaredComponents;
  const isPlain = (field: ComponentNode): boolean =>
    !valueLayer(field.layers) && !localOf(field).sizes?.some(Boolean) && !defaultRecordOf(field);
  if (fields.every(isPlain)) return undefined;
  const valueOf = valuesOfLocals(node, new Map(), (field) => writtenValueOf(field) ?? emptyValueOf(field));
  return filled({ kind: 'record', type, fields: fields.map((field) => valueOf(localOf(field))!) }, local);
}

const namesVariable = (expr: Expr): boolean => contains(expr, ({ kind }) => kind === 'variable');

/** Sets the binding. A default that names a model variable is left out: each call passes it as an argument. */
export function completeLocal(component: ComponentNode): Local {
  const local: OpenLocal = localOf(component);
  const isInput = component.causality === 'input';
  const binding = writtenValueOf(component) ?? (isInput ? undefined : defaultRecordOf(component));
  if (binding && !namesVariable(binding)) local.binding = binding;
  else if (binding && !isInput) local.binding = byValue(binding);
  return local;
}
