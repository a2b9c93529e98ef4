import type { CancellationToken, TypeHierarchyItem } from 'vscode-languageserver';
import { classesIn } from '../../../language/check/check-file';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt } from '../../../language/instance/navigation';
import type { ClassDefinition } from '../../../language/syntax/tree';
import { symbolKindOf } from '../names/describe';
import { occurrenceAt } from '../names/occurrences';
import { isSameClass, sourcesMentioning } from '../names/search';
import { classOf, isMember } from '../names/targets';
import { fileOfUri, locationOf, rangeOf, scopeAt, scopeOf, type Source } from '../source';
import type { Workspace } from '../workspace';

/** Nothing for a predefined type, which has no place. */
function itemsOf(scope: ClassScope | undefined): TypeHierarchyItem[] {
  if (!scope?.definition.range.file) return [];
  const { name, restriction, range, nameRange } = scope.definition;
  const { libraries } = scope.environment;
  return [
    {
      name,
      kind: symbolKindOf(restriction),
      detail: scope.qualifiedName,
      ...locationOf(libraries, range),
      selectionRange: rangeOf(libraries, nameRange),
    },
  ];
}

function basesOf(scope: ClassScope | undefined): ClassScope[] {
  return attempt(() => (scope?.base ? [scope.base] : scope?.node.frame.bases.map((base) => base.scope))) ?? [];
}

function scopeOfItem(workspace: Workspace, { uri, selectionRange }: TypeHierarchyItem): ClassScope | undefined {
  const source = workspace.source(fileOfUri(uri));
  return scopeAt(source, source.offsetAt(selectionRange.start));
}

export function hierarchyItemsAt(source: Source, offset: number): TypeHierarchyItem[] {
  const target = occurrenceAt(source, offset)?.target;
  return itemsOf(isMember(target) ? classOf(target) : scopeAt(source, offset));
}

export function supertypesOf(workspace: Workspace, item: TypeHierarchyItem): TypeHierarchyItem[] {
  return basesOf(scopeOfItem(workspace, item)).flatMap(itemsOf);
}

/** In the workspace and the libraries in use. */
export async function subtypesOf(
  workspace: Workspace,
  item: TypeHierarchyItem,
  token: CancellationToken,
): Promise<TypeHierarchyItem[]> {
  const base = scopeOfItem(workspace, item)?.definition;
  if (!base) return [];
  const items: TypeHierarchyItem[] = [];
  for await (const source of sourcesMentioning(workspace, await workspace.index.allFiles(token), base.name, token)) {
    for (const definition of classesIn(source.stored.classes)) {
      const mentions = source.text.slice(definition.range.start, definition.range.end).includes(base.name);
      const scope = mentions && hasBases(definition) ? scopeOf(source, definition) : undefined;
      if (basesOf(scope).some((each) => isSameClass(each.definition, base))) items.push(...itemsOf(scope));
    }
  }
  return items;
}

function hasBases({ content, isClassExtends }: ClassDefinition): boolean {
  return (
    isClassExtends ||
    content.kind === 'short' ||
    (content.kind === 'long' && content.elements.some(({ kind }) => kind === 'extends'))
  );
}
