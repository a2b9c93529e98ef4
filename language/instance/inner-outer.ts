// Finds the inner element that an outer one stands for (specification 5.4).
import { fail } from '../diagnostics';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import { ComponentNode } from './component-node';
import { NO_LAYERS } from './layers';
import type { Member } from './members';

const isInner = (member: Member): boolean => member.declarations.some(({ element }) => element.isInner);

function innerAbove(node: ClassNode, name: string): Member | undefined {
  for (let above = node.parent; above; above = above.parent) {
    const member = above.member(name);
    if (member && isInner(member)) return member;
  }
  return undefined;
}

/** Without an inner class, the outer one serves itself. */
export function innerClassOf(outer: ClassScope, node: ClassNode): ClassScope {
  const inner = innerAbove(node, outer.name) ?? outer;
  return inner.kind === 'class' ? inner : failOtherKind(outer, inner);
}

/** For an outer constant in a package that an instance declares. */
export function innerOfConstant(outer: ComponentNode): ComponentNode {
  let frame = outer.owner.scope.enclosing;
  while (frame && frame.node.tree.mode !== 'model') frame = frame.scope.enclosing;
  const own = frame?.node.member(outer.name);
  const inner = own && isInner(own) ? own : frame && innerAbove(frame.node, outer.name);
  return inner?.kind === 'component' ? inner : outer;
}

function failOtherKind(outer: Member, inner: Member): never {
  const related = [{ message: 'the inner element', range: inner.declarations[0].element.nameRange }];
  const message = `The outer '${outer.name}' is a ${outer.kind}, but the inner one is a ${inner.kind}.`;
  return fail('inner-outer', message, outer.declarations[0].element.nameRange, { related });
}

/** Where there is none, one is added to the model, with the class and the defaults of the outer component. */
export function innerComponentOf(outer: ComponentNode): ComponentNode {
  const { owner, name, declaration } = outer;
  const inner = innerAbove(owner, name);
  if (inner?.kind === 'class') return failOtherKind(outer, inner);
  if (inner) return inner.isOnlyOuter ? inner.target : inner;
  if (outer.isInner && !owner.parent) return outer;
  const { root } = owner;
  const { automaticInners } = root.tree;
  let automatic = automaticInners.get(name);
  if (!automatic) {
    const taken = root.member(name);
    if (taken && !(taken.kind === 'component' && taken.isOuter)) {
      const related = [{ message: 'the outer declaration', range: declaration.nameRange }];
      const message = `'${name}' must be declared 'inner', since '${outer.path}' is an outer component of that name.`;
      fail('inner-outer', message, taken.declarations[0].element.nameRange, { related });
    }
    automatic = new ComponentNode(root, outer.declarations, NO_LAYERS, { standsFor: outer });
    automaticInners.set(name, automatic);
  } else if (automatic.classScope.long.definition !== outer.classScope.long.definition) {
    const related = [{ message: 'the other outer declaration', range: automatic.declaration.nameRange }];
    const message = `There is no inner '${name}', and none can be added, since its outer declarations have different classes.`;
    fail('inner-outer', message, declaration.nameRange, { related });
  }
  return automatic;
}
