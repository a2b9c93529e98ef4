// What may be redeclared, and as what (specification 7.3).
import { fail } from '../diagnostics';
import type { ClassScope } from './class-scope';
import { checkFinal } from './layers';
import { lookUpClass } from './lookup';
import { classAsDeclared, type Declaration, type Member } from './members';
import { elementMismatch, subtypeMismatch } from './subtype';

function classOf({ element, frame }: Declaration): ClassScope {
  return element.kind === 'class' ? classAsDeclared(element, frame) : lookUpClass(element.type, frame);
}

const constraintOf = ({ element, frame }: Declaration): ClassScope | undefined =>
  element.constrainedBy && lookUpClass(element.constrainedBy.type, frame);

function requireSubtype(
  own: ClassScope,
  wanted: ClassScope,
  { element }: Declaration,
  compare = subtypeMismatch,
): void {
  // A partial package only holds the place of the one that a user will give.
  const reason = own.restriction === 'package' && own.isPartial ? undefined : compare(own, wanted);
  if (!reason) return;
  const [a, b] = [own, wanted].map((scope) => scope.base?.name ?? scope.name);
  fail('redeclaration', `'${element.name}' must be like '${b}', and '${a}' is not: ${reason}.`, element.nameRange);
}

function checkReplaceable(declaration: Declaration, earlier: Declaration, member: Member): void {
  const { element, isInModifier } = declaration;
  const refuse = (reason: string): never =>
    fail('redeclaration', `'${element.name}' ${reason}.`, element.nameRange, {
      related: [{ message: 'the earlier declaration', range: earlier.element.nameRange }],
    });
  if (earlier.element.isFinal) refuse('is final, so it cannot be redeclared');
  // Redeclaring with the same type may change sizes and prefixes.
  if (!earlier.element.isReplaceable && classOf(declaration).long.definition !== classOf(earlier).long.definition) {
    refuse('is not replaceable, so it cannot be redeclared');
  }
  if (!isInModifier && element.isProtected !== member.isProtected) {
    refuse(`is ${member.isProtected ? 'protected' : 'public'}, and a redeclaration cannot change that`);
  }
  const [{ element: original }] = member.declarations;
  if (
    original.kind === 'component' &&
    element.kind === 'component' &&
    original.variability === 'constant' &&
    !element.variability
  ) {
    refuse('is a constant, and a redeclaration must say so too');
  }
}

export function checkRedeclarations(member: Member): void {
  checkFinal(member.layers, member.name);
  const { declarations } = member;
  if (declarations.length === 1 && !declarations[0].element.constrainedBy) return;
  let constraint: ClassScope | undefined;
  let isStated = false;
  declarations.forEach((declaration: Declaration, i) => {
    const { element } = declaration;
    if (i > 0) checkReplaceable(declaration, declarations[i - 1], member);
    // A class extends holds all that it replaces.
    if (element.kind === 'class' && element.isClassExtends) return;
    const own = i === declarations.length - 1 && member.kind === 'class' ? member : classOf(declaration);
    const stated = constraintOf(declaration);
    // The dimensions of a component may move between its type and its declaration.
    const compare = member.kind === 'component' && !stated ? elementMismatch : subtypeMismatch;
    if (stated && constraint) requireSubtype(stated, constraint, declaration);
    const wanted = stated ?? constraint;
    isStated ||= stated !== undefined;
    // A constraining clause has no dimensions, so those that a short class adds do not count (specification 7.3.2).
    if (wanted)
      requireSubtype(isStated && element.kind === 'class' ? (own.base ?? own) : own, wanted, declaration, compare);
    constraint = wanted ?? own;
  });
}
