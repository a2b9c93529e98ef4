// Classes as the client lists them: in the library tree, and around the cursor.
import { interruptAndCheck } from 'langium';
import type { CancellationToken } from 'vscode-languageserver';
import { classesIn, isModel } from '../../../language/check/check-file';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt } from '../../../language/instance/navigation';
import { ORDER_FILE } from '../../../language/library/file-store';
import { folderOf, joinPath } from '../../../language/library/paths';
import { nestedClassesOf } from '../../../language/syntax/scanned-class';
import type { ClassReference, ClassSummary, ResultOf } from '../../protocol/lsp';
import { descriptionOf } from '../names/describe';
import { classesAround, fileOfUri, locationOf, scopeOf, type Source } from '../source';
import type { Workspace } from '../workspace';

/** Throws `DiagnosticError` where there is no such class. */
export function classOfReference({ project }: Workspace, { name, uri }: ClassReference): ClassScope {
  return project.findClass({ file: uri === undefined ? undefined : fileOfUri(uri), model: name });
}

export function summaryOf(scope: ClassScope): ClassSummary {
  const { definition, environment } = scope;
  const isPartial = attempt(() => scope.isPartial) ?? definition.isPartial;
  return {
    name: scope.qualifiedName,
    ...locationOf(environment.libraries, definition.nameRange),
    label: scope.name,
    restriction: scope.restriction,
    description: descriptionOf(scope),
    isPartial,
    canSimulate: isModel(definition) && !isPartial && !isUsersGuide(scope),
    isExample: (definition.content.annotation?.find('experiment').length ?? 0) > 0,
    hasChildren: childNamesOf(scope).length > 0,
  };
}

/** Libraries keep their manuals in classes that hold nothing else. */
function isUsersGuide({ restriction, definition: { content } }: ClassScope): boolean {
  return (
    restriction === 'class' && content.kind === 'long' && !content.elements.some(({ kind }) => kind === 'component')
  );
}

/** The public classes that a class itself holds, in the order of its `package.order`. */
function childNamesOf({ definition, environment: { libraries } }: ClassScope): string[] {
  const nested = nestedClassesOf(definition).filter(({ isProtected }) => !isProtected);
  const stored = libraries.storedChildNames(definition);
  const names = [...new Set([...nested.map(({ name }) => name), ...stored])];
  if (stored.length === 0 || nested.length === 0) return names;
  const order = libraries.textOf(joinPath(folderOf(definition.range.file), ORDER_FILE))?.split(/\s*[\r\n]\s*/) ?? [];
  const rankOf = (name: string): number => (order.includes(name) ? order.indexOf(name) : order.length);
  return names.sort((a, b) => rankOf(a) - rankOf(b));
}

export function childrenOf(scope: ClassScope): ClassScope[] {
  return childNamesOf(scope)
    .map((name) => attempt(() => scope.node.member(name)))
    .filter((member) => member?.kind === 'class');
}

export async function libraryChildren(
  workspace: Workspace,
  parent: ClassReference | undefined,
  token: CancellationToken,
): Promise<ClassSummary[]> {
  if (parent) return childrenOf(classOfReference(workspace, parent)).map(summaryOf);
  const summaries: ClassSummary[] = [];
  for (const name of [...workspace.project.libraries.topLevelNames()].sort((a, b) => a.localeCompare(b))) {
    await interruptAndCheck(token);
    const scope = attempt(() => workspace.project.environment.topLevel(name));
    if (scope?.definition.range.file) summaries.push(summaryOf(scope));
  }
  return summaries;
}

export function classesAt(source: Source, offset: number): ResultOf<'acausal/classesAt'> {
  const summaries = (definitions: ReturnType<typeof classesIn>): ClassSummary[] =>
    definitions.flatMap((definition) => scopeOf(source, definition) ?? []).map(summaryOf);
  return {
    enclosing: summaries(classesAround(source, offset)),
    runnable: summaries(classesIn(source.stored.classes).filter(isModel)).filter(({ canSimulate }) => canSimulate),
  };
}
