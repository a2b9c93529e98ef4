// Name lookup (specification 5.3 and 13.2).
import { DiagnosticError, fail } from '../diagnostics';
import { printName } from '../syntax/print';
import type { Identifier, ImportClause, Name } from '../syntax/tree';
import type { ClassScope } from './class-scope';
import type { Frame } from './frame';
import { innerClassOf } from './inner-outer';
import type { Member } from './members';
import { failMissingMember, failUnknownName } from './name-errors';

/** The first part of a name, as the text of `frame` sees it. */
export function lookUpSimple(name: string, frame: Frame): Member | undefined {
  if (frame.declares(name)) return shown(frame.node.member(name), frame);
  const { outerNames, environment } = frame.scope;
  const known = outerNames.get(name);
  if (known !== undefined) return known ?? undefined;
  const found = lookUpOutside(name, frame);
  if (environment.unfinishedClasses === 0) outerNames.set(name, found ?? null);
  return found;
}

function shown(member: Member | undefined, frame: Frame): Member | undefined {
  return member?.kind === 'class' && member.definition.isOuter ? innerClassOf(member, frame.node) : member;
}

function lookUpOutside(name: string, frame: Frame): Member | undefined {
  const { enclosing, environment, definition } = frame.scope;
  if (!enclosing) return environment.topLevel(name);
  let importFault: DiagnosticError | undefined;
  try {
    const imported = lookUpImported(name, frame);
    if (imported) return imported;
  } catch (thrown) {
    const isOfWildcard = thrown instanceof DiagnosticError && thrown.diagnostic.code === 'unresolved-name';
    if (!isOfWildcard || frame.index.namedImports.has(name)) throw thrown;
    importFault = thrown;
  }
  const found = definition.isEncapsulated ? environment.predefined(name) : lookUpSimple(name, enclosing);
  // A broken `import P.*` may be meant to give any name, but it must not hide the faults in the names of libraries.
  if (importFault && (!found || found !== environment.topLevel(name))) throw importFault;
  return found;
}

function lookUpImported(name: string, frame: Frame): Member | undefined {
  const { namedImports, wildcardImports } = frame.index;
  const [clause, other] = namedImports.get(name) ?? [];
  if (other && printName(other.path) !== printName(clause.path)) failAmbiguous(name, clause, other);
  if (clause) return importedBy(clause, frame);
  let found: { member: Member; clause: ImportClause } | undefined;
  for (const wildcard of wildcardImports) {
    const member = (importedBy(wildcard, frame) as ClassScope).node.member(name);
    if (!member || member.isProtected) continue;
    if (found && found.member !== member) failAmbiguous(name, found.clause, wildcard);
    found = { member, clause: wildcard };
  }
  return found?.member;
}

function failAmbiguous(name: string, first: ImportClause, second: ImportClause): never {
  const related = [{ message: 'the other import', range: first.range }];
  return fail('duplicate-name', `'${name}' is brought in by two imports.`, second.range, { related });
}

const isPackage = (member: Member): boolean =>
  member.kind === 'class' && ['package', 'operator', 'operator record'].includes(member.long.restriction);

/** The element that an import names. Its path starts at the top level. */
export function importedBy({ path, alias }: ImportClause, frame: Frame): Member {
  const { environment } = frame.scope;
  const [first, ...rest] = path.parts;
  const failNoPackage = (name: string): never =>
    fail('restriction', `Only the elements of a package can be imported, and '${name}' is no package.`, path.range);
  let member: Member = environment.topLevel(first.name) ?? failUnknownName(first, environment.topFrame, path.parts);
  for (const [i, part] of rest.entries()) {
    if (member.kind !== 'class' || (i === rest.length - 1 && alias && !isPackage(member))) failNoPackage(member.name);
    member = memberOfClass(member as ClassScope, part, frame, path.parts);
  }
  return alias || isPackage(member) ? member : failNoPackage(member.name);
}

function satisfiesPackageRules(scope: ClassScope): boolean {
  const { frame, declaredComponents } = scope.node;
  const hasEquations = frame.withBases().some(({ long }) => long && long.equations.length + long.algorithms.length > 0);
  return !hasEquations && declaredComponents.every(({ declaredVariability }) => declaredVariability === 'constant');
}

/** Whether the text of `frame` stands inside the class. */
function standsIn(frame: Frame | undefined, { definition }: ClassScope): boolean {
  for (; frame; frame = frame.scope.enclosing) if (frame.definition === definition) return true;
  return false;
}

/** `Class.name`, written in the text of `from` as a part of the name `whole` (specification 5.3.2). */
export function memberOfClass(scope: ClassScope, part: Identifier, from: Frame, whole: readonly Identifier[]): Member {
  const { node } = scope;
  if (scope.definition.isReplaceable && scope.isPartial) scope.environment.usesPlaceholders = true;
  const member = node.member(part.name) ?? failMissingMember(part, node, whole);
  if (member.isProtected && !standsIn(from, scope)) failProtected(part, scope.name);
  if (scope.restriction === 'package' && !scope.definition.isPartial) return member;
  // Libraries keep their types and base classes in partial packages, where nothing can be missing from them.
  const isHarmless =
    member.kind === 'class' && (member.definition.isPartial || ['package', 'type'].includes(member.restriction));
  if (scope.definition.isPartial && !isHarmless && !scope.environment.isChecking && !standsIn(from, scope)) {
    fail(
      'restriction',
      `'${scope.name}' is partial, so a model to simulate cannot use its '${part.name}'.`,
      part.range,
    );
  }
  const isEncapsulated = member.kind === 'class' && member.definition.isEncapsulated;
  if (!isEncapsulated && !isPackage(scope) && !satisfiesPackageRules(scope)) {
    const message = `'${scope.name}' is a ${scope.restriction}, not a package, so only its encapsulated classes can be named through it.`;
    fail('restriction', message, part.range);
  }
  return member;
}

export function failProtected(part: Identifier, owner: string): never {
  return fail('restriction', `'${part.name}' is protected, so it can be used only inside '${owner}'.`, part.range);
}

export function lookUpFirst(
  name: { isGlobal: boolean; parts: readonly Identifier[] },
  frame: Frame,
): Member | undefined {
  const first = name.parts[0].name;
  return name.isGlobal ? frame.scope.environment.topLevel(first) : lookUpSimple(first, frame);
}

export function lookUpClass(name: Name, frame: Frame): ClassScope {
  const { outerClasses, environment } = frame.scope;
  const known = outerClasses.get(name);
  if (known) return known;
  const found = followName(name, frame);
  const [first] = name.parts;
  // While base classes are looked up, a name may lack what they bring. Their own names never depend on that.
  const isSettled = environment.unfinishedClasses === 0 || frame.index.extendsClauses.some(({ base }) => base === name);
  if (isSettled && !environment.usesPlaceholders && !frame.declares(first.name)) outerClasses.set(name, found);
  return found;
}

function followName(name: Name, frame: Frame): ClassScope {
  const { parts } = name;
  if (parts.length === 0) fail('syntax', 'The name of a class is missing.', name.range);
  let member = lookUpFirst(name, frame) ?? failUnknownName(parts[0], frame, parts);
  for (let i = 1; ; i++) {
    if (member.kind !== 'class') {
      const related = [{ message: 'the component', range: member.declaration.nameRange }];
      fail('unresolved-name', `'${member.name}' is a component here, but a class is needed.`, parts[i - 1].range, {
        related,
      });
    }
    if (i === parts.length) return member;
    member = memberOfClass(member, parts[i], frame, parts);
  }
}
