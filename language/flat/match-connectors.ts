// Pairs the members of two connectors, and checks that they fit (specification 9.3).
import { fail } from '../diagnostics';
import { describeType, isAssignable } from '../evaluation/compatibility';
import { isInstance, type Component, type Element, type Instance } from '../instance/instance-tree';
import type { Variable } from '../typed/variable';
import { elementsOf, isInExpandable, isUnknown, nameOf } from './instances';

export interface Member<T extends Element = Element> {
  readonly element: T;
  readonly component: Component;
}

export interface MemberVisitor {
  /** Called for the connectors and all their parts, outermost first. Returns false to leave out what is inside. */
  enter(left: Member, right: Member): boolean;
  pair(left: Member<Variable>, right: Member<Variable>): void;
}

function refuse(left: string, right: string, reason: string): never {
  return fail('connection', `'${left}' and '${right}' cannot be connected: ${reason}.`);
}

function roleOf({ element, component }: Member<Variable>): string {
  if (!isUnknown(element)) return `a ${element.variability}`;
  return component.connection ? `a ${component.connection} variable` : 'a plain variable';
}

function checkPair(left: Member<Variable>, right: Member<Variable>): void {
  const a = left.element;
  const b = right.element;
  if (
    left.component.connection !== right.component.connection ||
    (a.variability !== b.variability && !(isUnknown(a) && isUnknown(b)))
  ) {
    refuse(a.name, b.name, `one is ${roleOf(left)} and the other ${roleOf(right)}`);
  }
  if (a.type.kind !== b.type.kind || !isAssignable(a.type, b.type)) {
    refuse(a.name, b.name, `one is ${describeType(a.type)} and the other ${describeType(b.type)}`);
  }
  if (
    !left.component.causality !== !right.component.causality &&
    isUnknown(a) &&
    !isInExpandable(left.component) &&
    !isInExpandable(right.component)
  ) {
    refuse(
      a.name,
      b.name,
      `one is an ${left.component.causality ?? right.component.causality} and the other is neither input nor output`,
    );
  }
}

function matchComponents(left: Instance, right: Instance, visitor: MemberVisitor): void {
  const missing = (from: Instance, name: string): never =>
    refuse(left.path, right.path, `'${from.path}' has no '${name}'`);
  let byName: Map<string, Component> | undefined;
  left.components.forEach((written, position) => {
    const { name } = written;
    const other =
      right.components[position]?.name === name
        ? right.components[position]
        : ((byName ??= new Map(right.components.map((component) => [component.name, component]))).get(name) ??
          missing(right, name));
    if (written.inner && other.inner) refuse(left.path, right.path, `'${name}' is outer in both`);
    const a = written.inner ?? written;
    const b = other.inner ?? other;
    if (a.sizes.length !== b.sizes.length || a.sizes.some((size, i) => size !== b.sizes[i])) {
      refuse(
        left.path,
        right.path,
        `'${name}' has size [${a.sizes.join(', ')}] in one and [${b.sizes.join(', ')}] in the other`,
      );
    }
    const others = elementsOf(b);
    elementsOf(a).forEach((element, i) =>
      matchMembers({ element, component: a }, { element: others[i], component: b }, visitor),
    );
  });
  if (right.components.length > left.components.length) {
    const names = new Set(left.components.map(({ name }) => name));
    missing(left, right.components.find(({ name }) => !names.has(name))!.name);
  }
}

export function matchMembers(left: Member, right: Member, visitor: MemberVisitor): void {
  if (isInstance(left.element) !== isInstance(right.element)) {
    refuse(nameOf(left.element), nameOf(right.element), 'one is a single variable and the other has members');
  }
  if (!visitor.enter(left, right)) return;
  if (isInstance(left.element)) return matchComponents(left.element, right.element as Instance, visitor);
  checkPair(left as Member<Variable>, right as Member<Variable>);
  visitor.pair(left as Member<Variable>, right as Member<Variable>);
}
