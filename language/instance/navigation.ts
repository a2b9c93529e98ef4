// Lookup for an editor: it gives what it can find, and never fails on broken text.
import { DiagnosticError } from '../diagnostics';
import type { Identifier } from '../syntax/tree';
import type { Value } from '../typed/value';
import type { Attributes } from '../typed/variable';
import { attributesOf } from './attributes';
import type { ClassNode } from './class-node';
import type { ClassScope } from './class-scope';
import type { ComponentNode } from './component-node';
import type { Frame } from './frame';
import { importedBy, lookUpFirst } from './lookup';
import type { Member } from './members';
import { PREDEFINED } from './predefined';
import { referenceToComponent } from './component-values';
import { knownValue } from './values';

export type { Member } from './members';

/** Undefined where the model's text has a fault. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (problem) {
    if (problem instanceof DiagnosticError) return undefined;
    throw problem;
  }
}

/** The text of a class, as a place to look names up from. A short class looks from the class around it. */
export function frameOf(scope: ClassScope): Frame {
  return scope.definition.content.kind === 'short' ? scope.enclosing! : scope.node.frame;
}

/** The instance whose elements follow a dot, with the component's modifiers and redeclarations applied. */
export function insideOf(member: Member): ClassNode | undefined {
  return attempt(() => (member.kind === 'class' ? member.node : member.sample));
}

/** What each part of a dotted name means, as far as the parts can be found. */
export function resolveParts(frame: Frame, parts: readonly Identifier[], isGlobal = false): Member[] {
  const found: Member[] = [];
  let member = parts.length > 0 ? attempt(() => lookUpFirst({ isGlobal, parts }, frame)) : undefined;
  while (member) {
    found.push(member);
    member = found.length < parts.length ? insideOf(member)?.member(parts[found.length].name) : undefined;
  }
  return found;
}

/** Every simple name that the text of `frame` can use, nearest first, without built-in functions. */
export function visibleNames(from: Frame): Set<string> {
  const names = new Set<string>();
  for (let frame = from; ; frame = frame.scope.enclosing) {
    if (!frame.scope.enclosing) {
      for (const name of frame.scope.environment.libraries.topLevelNames()) names.add(name);
      break;
    }
    frame.names('all', names);
    for (const name of frame.index.namedImports.keys()) names.add(name);
    for (const clause of frame.index.wildcardImports) {
      attempt(() => (importedBy(clause, frame) as ClassScope).node.frame.names('all', names));
    }
    if (frame.definition.isEncapsulated) break;
  }
  for (const name of PREDEFINED.keys()) names.add(name);
  return names;
}

/** The unit, bounds and start value of a component of a simple type; of an array, those of its first element. */
export function attributesOfComponent(component: ComponentNode): Attributes | undefined {
  return attempt(() => (component.classScope.shape.primitive ? attributesOf(component)[0] : undefined));
}

/** The value of a constant, or the default value of a parameter. */
export function valueOfComponent(component: ComponentNode): Value | undefined {
  if (component.owner.tree.mode === 'function') return undefined;
  return attempt(() => knownValue(referenceToComponent(component), component.environment));
}
