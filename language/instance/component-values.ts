// Whole components and instances as types and as expressions, outside functions.
import { fail } from '../diagnostics';
import { isNotEvaluable, literalOf } from '../evaluation/evaluate';
import { defaultValue, nest } from '../evaluation/values';
import { reference } from '../typed/build';
import type { Expr } from '../typed/expression';
import { mapChildren } from '../typed/traverse';
import { elementOf, type ElementType, type RecordType, type Type } from '../typed/types';
import { attributeValues } from './attributes';
import { scalarBindingsOf } from './bindings';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import type { ModelVariable } from './elements';
import { recordTypeOf } from './locals';
import { isUndecided, valueOfVariable } from './values';

/** `element` with the dimensions of the component. */
export function withDimensions(element: ElementType, component: ComponentNode): Type {
  const { sizes } = component;
  if (sizes.length === 0) return element;
  const indexTypes = sizes.map((_, i) => component.extent(i).indexType);
  return { kind: 'array', element, sizes, indexTypes: indexTypes.some(Boolean) ? indexTypes : undefined };
}

export function typeOfComponent(component: ComponentNode): Type {
  const { primitive } = component;
  if (primitive) return withDimensions(primitive, component);
  const [first] = component.instances;
  return withDimensions(
    first ? elementOf(referenceToInstance(first).type) : recordTypeOf(component.classScope.fields),
    component,
  );
}

export function referenceToComponent(component: ComponentNode): Expr {
  if (component.whole) return component.whole;
  const type = typeOfComponent(component);
  const data = component.primitive ? component.variables.map(reference) : component.instances.map(referenceToInstance);
  return (component.whole =
    type.kind === 'array' ? { ...nest({ sizes: type.sizes, data }, type.element), type } : data[0]);
}

const latestRecordTypes = new WeakMap<ClassScope, RecordType>();

/** Instances of one class mostly have equal types, and sharing them makes comparing them quick. */
export function internRecordType(scope: ClassScope, fields: RecordType['fields']): RecordType {
  const latest = latestRecordTypes.get(scope);
  if (latest?.fields.length === fields.length && fields.every(({ type }, i) => type === latest.fields[i].type))
    return latest;
  const type: RecordType = { kind: 'record', name: scope.unaliased.qualifiedName, fields };
  latestRecordTypes.set(scope, type);
  scope.environment.recordClasses.set(type, scope);
  return type;
}

export function referenceToInstance(node: ClassNode): Expr {
  if (node.value) return node.value;
  if (!node.holdsOnlyData && node.restriction !== 'class') {
    fail('type-mismatch', `'${node.path}' is a ${node.restriction}, so it has no value. Name one of its variables.`);
  }
  const components = node.declaredComponents.filter((component) => component.isPresent && component.exists);
  const fields = components.map((component) => referenceToComponent(component.target));
  const type = internRecordType(
    node.scope,
    components.map(({ name }, i) => ({ name, type: fields[i].type })),
  );
  return (node.value = { kind: 'record', type, fields });
}

/**
 * Puts values in place of the variables of an expression, as functions and the constants of packages need.
 * What cannot be evaluated before the run is replaced by its binding.
 */
export function byValue(expr: Expr, isField = false): Expr {
  if (expr.kind !== 'variable') return mapChildren(expr, (child) => byValue(child, isField || expr.kind === 'record'));
  const variable = expr.variable as ModelVariable;
  const { component, position, type } = variable;
  try {
    if (type.kind === 'Real') {
      const units = attributeValues(component, 'unit') as (string | undefined)[];
      const unit = units[position % units.length];
      return { kind: 'number', type, value: valueOfVariable(variable) as number, unit };
    }
    if (type.kind !== 'external-object') return literalOf(valueOfVariable(variable), type);
  } catch (problem) {
    // Libraries leave out the fields of constant records that nothing reads.
    if (isUndecided(problem) && isField && !scalarBindingsOf(component)[position])
      return literalOf(defaultValue(type), type);
    if (isUndecided(problem) && component.environment.isChecking) return expr;
    if (!isNotEvaluable(problem)) throw problem;
  }
  const isFixed = variable.variability === 'constant' || variable.variability === 'parameter';
  const binding = isFixed ? scalarBindingsOf(component)[position] : undefined;
  if (binding) return byValue(binding);
  if (component.environment.isChecking) return expr;
  return fail('variability', `'${variable.name}' is used where only a constant can be.`, expr.range ?? variable.range);
}
