// Names in expressions (specification 5.3 and 10.5).
import { fail } from '../diagnostics';
import { describeType } from '../evaluation/compatibility';
import { literalOf } from '../evaluation/evaluate';
import { typeArray, typeField, typeIndex } from '../evaluation/type-arrays';
import { isLiteral, nest } from '../evaluation/values';
import type { Identifier, Reference } from '../syntax/tree';
import { localReference } from '../typed/build';
import type { Expr } from '../typed/expression';
import { arrayOf, elementOf, REAL, sizesOf, type Type } from '../typed/types';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import { byValue, referenceToComponent, referenceToInstance } from './component-values';
import { localOf, writtenValueOf } from './locals';
import { lookUpFirst, memberOfClass } from './lookup';
import type { Member } from './members';
import { failUnknownName, failWithSuggestion } from './name-errors';
import { attempt } from './navigation';
import { memberOfInstance, select } from './selection';
import { closureOf } from './type-calls';
import type { Typer } from './typer';
import { failUndecided } from './values';

export interface Head {
  readonly member: Member;
  /** The position of the part that names `member`. */
  readonly at: number;
}

/** Follows a name through classes, up to its first component, its last part, or an enumeration. */
export function headOf(reference: Reference, typer: Typer): Head | undefined {
  const { parts } = reference;
  let member = lookUpFirst(reference, typer.frame);
  if (!member) return undefined;
  let at = 0;
  for (; member.kind === 'class' && at + 1 < parts.length && !isEnumeration(member); at++) {
    if (parts[at].subscripts.length > 0)
      fail('type-mismatch', `The class '${member.name}' takes no subscripts.`, parts[at].range);
    member = memberOfClass(member, parts[at + 1], typer.frame, parts);
  }
  return { member, at };
}

const isEnumeration = (scope: ClassScope): boolean =>
  scope.restriction !== 'package' && scope.shape.primitive?.kind === 'enumeration';

export function typeReference(reference: Reference, typer: Typer): Expr {
  const { parts, range } = reference;
  const iterator = reference.isGlobal ? undefined : typer.iterator(parts[0].name);
  if (iterator?.kind === 'number' && parts.length === 1 && parts[0].subscripts.length === 0) {
    return { kind: 'number', type: iterator.type, value: iterator.value, range };
  }
  if (iterator) return partsOfValue(iterator, reference, 0, typer);
  const head = headOf(reference, typer);
  if (!head)
    return parts[0].name === 'time' ? typeTime(reference, typer) : failUnknownName(parts[0], typer.frame, parts);
  const { member, at } = head;
  if (member.kind === 'class') return valueNamedByClass(member, reference, at, typer);
  checkReach(member, reference, at, typer);
  const { tree } = member.owner;
  if (tree.mode === 'function') return partsOfValue(valueOfLocal(member, typer), reference, at, typer);
  const value = valueOfComponent(member, reference, at, typer);
  return value.range === range ? value : { ...value, range };
}

const packageValues = new WeakMap<Expr, Expr>();

/** The constants of packages, and all that functions use, stand as values. Large arrays are evaluated once. */
function asUsed(value: Expr, { tree }: ClassNode, typer: Typer): Expr {
  if (tree.mode !== 'package' && !typer.inFunction) return value;
  if (value.kind === 'variable') return byValue(value);
  let known = packageValues.get(value);
  if (!known && isLiteral((known = byValue(value)))) packageValues.set(value, known);
  return known;
}

/** Specification 5.3.1: from an enclosing class, only constants can be used. */
function checkReach(component: ComponentNode, { parts }: Reference, at: number, typer: Typer): void {
  if ((at === 0 && component.owner === typer.frame.node) || component.variability === 'constant') return;
  if (component.isOuter) return;
  const related = [{ message: 'its declaration', range: component.declaration.nameRange }];
  const message = `'${component.name}' belongs to '${component.owner.scope.name}', and only constants can be used from outside their class.`;
  fail('variability', message, parts[at].range, { related });
}

function typeTime(reference: Reference, typer: Typer): Expr {
  const { range } = reference;
  const { restriction } = typer.frame.definition;
  if (!['model', 'block', 'class'].includes(restriction)) {
    fail('restriction', `'time' can be used only in a model or block, and this is a ${restriction}.`, range);
  }
  return partsOfValue({ kind: 'time', type: REAL, range }, reference, 0, typer);
}

function valueNamedByClass(scope: ClassScope, { parts, range }: Reference, at: number, typer: Typer): Expr {
  if (scope.isFunction) return closureOf(scope, [], typer, range);
  const type = scope.shape.primitive;
  const literal = parts[at + 1];
  if (type?.kind !== 'enumeration' || !literal) {
    fail('type-mismatch', `'${scope.name}' is a ${scope.restriction}, but a value is needed here.`, range);
  }
  const position = type.literals.indexOf(literal.name);
  if (position < 0)
    failWithSuggestion('unresolved-name', `'${scope.name}' has no value '${literal.name}'.`, literal, type.literals);
  return partsOfValue({ kind: 'number', type, value: position + 1, range }, { parts, range }, at + 1, typer);
}

function valueOfLocal(component: ComponentNode, typer: Typer): Expr {
  const local = localOf(component);
  const isOwn = component.owner === typer.frame.node;
  if (
    component.declaredVariability === 'constant' &&
    component.causality !== 'input' &&
    (!isOwn || component.rank === 0)
  ) {
    const written = writtenValueOf(component);
    const value = written && attempt(() => typer.evaluate(written));
    if (value !== undefined) return literalOf(value, local.type);
  }
  return localReference(local);
}

/** The subscripts of part `at`, and the later parts as fields. */
function partsOfValue(
  value: Expr,
  { parts, range }: Pick<Reference, 'parts' | 'range'>,
  at: number,
  typer: Typer,
): Expr {
  let result = typer.subscripted(value, parts[at].subscripts, range);
  for (const part of parts.slice(at + 1)) {
    const type = elementOf(result.type);
    const names = type.kind === 'record' ? type.fields.map(({ name }) => name) : [];
    if (!names.includes(part.name)) {
      failWithSuggestion('unresolved-name', `${describeType(type)} has no element '${part.name}'.`, part, names);
    }
    const outerDimensions = sizesOf(result.type).map(() => ({ kind: 'colon', range }) as const);
    result = typeField(result, names.indexOf(part.name), typer.context(range));
    if (part.subscripts.length > 0) result = typer.subscripted(result, [...outerDimensions, ...part.subscripts], range);
  }
  return { ...result, range };
}

/** In a class that is only checked, a connection further out may still add the member. */
function failUnconnected(bus: ClassNode, { name, range }: Identifier): never {
  const message = `'${name}' of '${bus.path}' does not exist, since nothing is connected to it.`;
  return bus.scope.environment.isChecking ? failUndecided(message, range) : fail('connection', message, range);
}

function checkUsable(component: ComponentNode, { parts }: Reference, at: number, typer: Typer): void {
  const { name, owner, condition } = component;
  if (owner.tree.mode === 'model' && !component.exists) {
    failUnconnected(owner, parts[at]);
  }
  if (!condition) return;
  if (component.isPresent)
    return void typer.frame.node.tree.conditionalUses.push({ part: parts[at], node: typer.frame.node });
  const related = [{ message: 'its condition', range: condition.element.condition!.range }];
  const message = `'${name}' is a conditional component that is switched off here. Only 'connect' may name it.`;
  fail('absent-component', message, parts[at].range, { related });
}

function valueOfComponent(named: ComponentNode, reference: Reference, at: number, typer: Typer): Expr {
  const { parts, range } = reference;
  checkUsable(named, reference, at, typer);
  const component = named.target;
  const isLast = at + 1 === parts.length;
  const whole = (): Expr => asUsed(referenceToComponent(component), component.owner, typer);
  if (isLast && parts[at].subscripts.length === 0) {
    const type = component.rank === 0 ? component.primitive : undefined;
    return type
      ? asUsed({ kind: 'variable', type, variable: component.variables[0], range }, component.owner, typer)
      : whole();
  }
  if (named !== component && !isLast && !named.primitive) memberOfInstance(named.sample, parts[at + 1], parts);
  const { primitive } = component;
  if (primitive && !isLast) {
    fail(
      'unresolved-name',
      `'${component.name}' is ${describeType(primitive)}, and has no element '${parts[at + 1].name}'.`,
      parts[at + 1].range,
    );
  }
  const { offsets, sizes, subscripts } = select(component, parts[at], typer);
  const valueAt = (offset: number): Expr =>
    primitive
      ? asUsed(
          { kind: 'variable', type: primitive, variable: component.variables[offset], range },
          component.owner,
          typer,
        )
      : valueInside(component.instances[offset], reference, at, typer);
  if (offsets && sizes.length === 0) return valueAt(offsets[0]);
  if (!offsets && isLast) return typeIndex(whole(), subscripts, typer.context(range));
  const elements = (offsets ?? component.instances.map((_, offset) => offset)).map(valueAt);
  const array = arrayOfElements(
    elements,
    offsets ? sizes : component.sizes,
    typer,
    reference,
    () => primitive ?? attempt(() => valueInside(component.sample, reference, at, typer).type) ?? REAL,
  );
  return offsets ? array : typeIndex(withIndexTypes(array, component), subscripts, typer.context(range));
}

function withIndexTypes(array: Expr, component: ComponentNode): Expr {
  const { type } = array;
  if (type.kind !== 'array') return array;
  const indexTypes = type.sizes.map((_, i) => (i < component.rank ? component.extent(i).indexType : undefined));
  return indexTypes.some(Boolean) ? { ...array, type: { ...type, indexTypes } } : array;
}

function valueInside(node: ClassNode, reference: Reference, at: number, typer: Typer): Expr {
  const part = reference.parts[at + 1];
  if (!part) return asUsed(referenceToInstance(node), node, typer);
  if (node.isExpandable && !node.member(part.name)) failUnconnected(node, part);
  const member = memberOfInstance(node, part, reference.parts);
  if (member.kind === 'component') return valueOfComponent(member, reference, at + 1, typer);
  if (member.isFunction && at + 2 === reference.parts.length) return closureOf(member, [], typer, reference.range);
  return fail(
    'restriction',
    `The class '${member.name}' cannot be named through a component, except to call a function.`,
    part.range,
  );
}

function arrayOfElements(
  elements: Expr[],
  sizes: readonly number[],
  typer: Typer,
  { range }: Reference,
  emptyType: () => Type,
): Expr {
  if (elements.length === 0) {
    const type = arrayOf(emptyType(), sizes);
    return nest({ sizes: sizesOf(type), data: [] }, elementOf(type));
  }
  const context = typer.context(range);
  let level = elements;
  for (const size of [...sizes].reverse()) {
    const rows = level;
    level = Array.from({ length: rows.length / size }, (_, i) =>
      typeArray(rows.slice(i * size, (i + 1) * size), context),
    );
  }
  return level[0];
}
