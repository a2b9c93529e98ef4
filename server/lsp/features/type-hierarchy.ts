import type { CancellationToken, TypeHierarchyItem } from 'vscode-languageserver';
import type { ClassScope } from '../../../language/instance/environment';
import { symbolKindOf } from '../names/describe';
import { occurrenceAt } from '../names/occurrences';
import { basesOf, subtypesOf } from '../names/subtypes';
import { classOf, isMember } from '../names/targets';
import { fileOfUri, locationOf, rangeOf, scopeAt, type Source } from '../source';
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

function scopeOfItem(workspace: Workspace, { uri, selectionRange }: TypeHierarchyItem): ClassScope | undefined {
  const source = workspace.source(fileOfUri(uri));
  return scopeAt(source, source.offsetAt(selectionRange.start));
}

export function hierarchyItemsAt(source: Source, offset: number): TypeHierarchyItem[] {
  const target = occurrenceAt(source, offset)?.target;
  return itemsOf(isMember(target) ? classOf(target) : scopeAt(source, offset));
}

export function supertypeItems(workspace: Workspace, item: TypeHierarchyItem): TypeHierarchyItem[] {
  const scope = scopeOfItem(workspace, item);
  return scope ? basesOf(scope).flatMap(itemsOf) : [];
}

export async function subtypeItems(
  workspace: Workspace,
  item: TypeHierarchyItem,
  token: CancellationToken,
): Promise<TypeHierarchyItem[]> {
  const scope = scopeOfItem(workspace, item);
  return scope ? (await subtypesOf(workspace, scope, 'direct', token)).flatMap(itemsOf) : [];
}
