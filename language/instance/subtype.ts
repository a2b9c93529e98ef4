// Whether one class can stand in for another (specification 6.4).
import { describeType, isAssignable } from '../evaluation/compatibility';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';

/** Deeper parts are compared where they are used. */
const COMPARED_DEPTH = 3;

function componentMismatch(own: ComponentNode, wanted: ComponentNode, depth: number): string | undefined {
  const { name } = wanted;
  if (own.rank !== wanted.rank) return `its '${name}' has ${own.rank} dimensions instead of ${wanted.rank}`;
  if (own.declaredConnection !== wanted.declaredConnection)
    return `its '${name}' differs in being a flow or stream variable`;
  if (wanted.declaration.isReplaceable || (!wanted.primitive && wanted.classScope.definition.isReplaceable))
    return undefined;
  const inner = elementMismatch(own.classScope, wanted.classScope, depth + 1);
  return inner && `for its '${name}', ${inner}`;
}

/** Leaves out the dimensions of the two classes themselves. */
export function elementMismatch(own: ClassScope, wanted: ClassScope, depth = 0): string | undefined {
  if (own.long.definition === wanted.long.definition || depth > COMPARED_DEPTH) return undefined;
  const [a, b] = [own.shape.primitive, wanted.shape.primitive];
  if (a || b) {
    if (a && b && a.kind === b.kind && isAssignable(b, a)) return undefined;
    return `it is ${a ? describeType(a) : `a ${own.restriction}`}, not ${b ? describeType(b) : `a ${wanted.restriction}`}`;
  }
  if (own.node.frame.withBases().some(({ definition, faults }) => faults || definition === wanted.long.definition))
    return undefined;
  for (const name of wanted.node.frame.names(wanted.restriction === 'package' ? 'all' : 'component')) {
    const member = wanted.node.member(name);
    if (!member || member.isProtected) continue;
    const other = own.node.member(name);
    if (!other || other.isProtected || other.kind !== member.kind) return `it has no public ${member.kind} '${name}'`;
    const mismatch = member.kind === 'component' ? componentMismatch(other as ComponentNode, member, depth) : undefined;
    if (mismatch) return mismatch;
  }
  return undefined;
}

/** Why `own` is no subtype of `wanted`. Undefined where it is one. */
export function subtypeMismatch(own: ClassScope, wanted: ClassScope): string | undefined {
  const [a, b] = [own, wanted].map(({ shape }) => shape.dimensions.length);
  return a === b ? elementMismatch(own, wanted) : `it has ${a} dimensions instead of ${b}`;
}
