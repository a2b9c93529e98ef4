// What a name in the text can stand for.
import type { SourceRange } from '../../../language/diagnostics';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt, insideOf, type Member } from '../../../language/instance/navigation';
import type { Described, ForIndex, Identifier, ImportClause } from '../../../language/syntax/tree';
import { attributesOfType } from './vocabulary';

export type Target =
  | Member
  | { readonly kind: 'literal'; readonly type: ClassScope; readonly literal: Identifier & Described }
  | { readonly kind: 'iterator'; readonly index: ForIndex }
  /** A built-in function, or `time`. */
  | { readonly kind: 'builtin'; readonly name: string }
  | { readonly kind: 'attribute'; readonly name: string };

export interface Occurrence extends Identifier {
  readonly target: Target;
  readonly isDeclaration: boolean;
  /** Found by lookup from the class that it stands in, as the first part of a name is. */
  readonly isUnqualified?: boolean;
  /** The import, such as `import SI = Modelica.Units.SI`, that gave the target this name. */
  readonly alias?: ImportClause;
}

export const isMember = (target: Target | undefined): target is Member =>
  target?.kind === 'class' || target?.kind === 'component';

/** A class itself, or the class of a component. */
export function classOf(member: Member): ClassScope | undefined {
  return member.kind === 'class' ? member : attempt(() => member.classScope);
}

/** `Real`, `Integer`, `Boolean`, `String`, `enumeration` and so on, for a member of a simple type. */
export function primitiveOf(member: Member): string | undefined {
  return attempt(() => classOf(member)?.shape.primitive?.kind);
}

export function literalsOf(member: Member): Extract<Target, { kind: 'literal' }>[] {
  const frames = primitiveOf(member) === 'enumeration' ? classOf(member)!.node.frame.withBases() : [];
  return frames.flatMap(({ scope: type, definition: { content } }) =>
    content.kind === 'enumeration'
      ? (content.literals ?? []).map((literal) => ({ kind: 'literal' as const, type, literal }))
      : [],
  );
}

/** What `name` means after a dot, or in a modification of `owner`. */
export function elementOf(owner: Target | undefined, name: string): Target | undefined {
  if (!isMember(owner)) return undefined;
  const primitive = primitiveOf(owner);
  const literal = owner.kind === 'class' && literalsOf(owner).find((each) => each.literal.name === name);
  if (literal) return literal;
  if (primitive && attributesOfType(primitive).includes(name)) return { kind: 'attribute', name };
  return attempt(() => insideOf(owner)?.member(name));
}

/** The name in each declaration: the original, then its redeclarations. Empty for what is built in. */
export function declarationsOf(target: Target): SourceRange[] {
  if (target.kind === 'builtin' || target.kind === 'attribute') return [];
  if (target.kind === 'iterator') return [target.index.range];
  const ranges =
    target.kind === 'literal' ? [target.literal.range] : target.declarations.map(({ element }) => element.nameRange);
  return ranges.filter(({ file }) => file !== '');
}

export function originOf({ target, alias }: Occurrence): SourceRange | undefined {
  return alias?.alias?.range ?? declarationsOf(target)[0];
}

/** Equal for the occurrences that must be renamed together. */
export function identityOf(occurrence: Occurrence): string {
  const { target, name } = occurrence;
  // Specification 5.4: an outer component finds its inner one by name.
  if (target.kind === 'component' && (target.isInner || target.isOuter) && !occurrence.alias) {
    return `outer ${name} ${classOf(target)?.qualifiedName}`;
  }
  const origin = originOf(occurrence);
  return origin ? `${origin.start} ${origin.file}` : `${target.kind} ${name}`;
}
