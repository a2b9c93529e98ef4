// The outline of a document, and the search for classes by name.
import type { FuzzyMatcher } from 'langium/lsp';
import { SymbolKind, type CancellationToken, type DocumentSymbol, type WorkspaceSymbol } from 'vscode-languageserver';
import type { ClassDefinition, ComponentDeclaration } from '../../../language/syntax/tree';
import type { IndexedClass } from '../names/class-index';
import { symbolKindOf, typeText } from '../names/describe';
import { pause } from '../names/search';
import { uriOfFile, type Source } from '../source';
import type { Workspace } from '../workspace';

const MAX_WORKSPACE_SYMBOLS = 300;

export async function documentSymbols(
  workspace: Workspace,
  source: Source,
  token: CancellationToken,
): Promise<DocumentSymbol[]> {
  const { revision } = workspace;

  async function symbolsOf(elements: readonly (ClassDefinition | ComponentDeclaration)[]): Promise<DocumentSymbol[]> {
    const symbols: DocumentSymbol[] = [];
    for (const element of elements) {
      if (element.name === '') continue;
      const place = {
        name: element.name,
        range: source.rangeAt(element.range),
        selectionRange: source.rangeAt(element.nameRange),
      };
      if (element.kind === 'component')
        symbols.push({ ...place, kind: kindOfComponent(element), detail: typeText(element) });
      else {
        await pause(workspace, revision, token);
        const kind = element.content.kind === 'enumeration' ? SymbolKind.Enum : symbolKindOf(element.restriction);
        symbols.push({ ...place, kind, detail: element.restriction, children: await childrenOf(element) });
      }
    }
    return symbols;
  }

  async function childrenOf({ content }: ClassDefinition): Promise<DocumentSymbol[]> {
    if (content.kind === 'long')
      return symbolsOf(content.elements.filter((each) => each.kind === 'class' || each.kind === 'component'));
    const literals = content.kind === 'enumeration' ? (content.literals ?? []).filter(({ name }) => name !== '') : [];
    return literals.map(({ name, range }) => ({
      name,
      kind: SymbolKind.EnumMember,
      range: source.rangeAt(range),
      selectionRange: source.rangeAt(range),
    }));
  }

  return symbolsOf(source.stored.classes);
}

function kindOfComponent({ variability }: ComponentDeclaration): SymbolKind {
  if (variability === 'constant') return SymbolKind.Constant;
  return variability === 'parameter' ? SymbolKind.Property : SymbolKind.Variable;
}

/** A query with a dot is matched against qualified names. The user's own classes and the closest names come first. */
export async function workspaceSymbols(
  workspace: Workspace,
  query: string,
  matcher: FuzzyMatcher,
  token: CancellationToken,
): Promise<WorkspaceSymbol[]> {
  const lastPart = query.slice(query.lastIndexOf('.') + 1).toLowerCase();
  const textOf = ({ name, container }: IndexedClass): string =>
    query.includes('.') ? `${container}.${name}`.replaceAll('.', '_') : name;
  const rankOf = ({ name }: IndexedClass): number =>
    name.toLowerCase() === lastPart ? 0 : name.toLowerCase().startsWith(lastPart) ? 1 : 2;
  const pattern = query.replaceAll('.', '_');
  return (await workspace.index.allClasses(token))
    .filter((entry) => matcher.match(pattern, textOf(entry)))
    .sort((a, b) => rankOf(a) - rankOf(b))
    .slice(0, MAX_WORKSPACE_SYMBOLS)
    .map(({ name, container, restriction, file, range }) => ({
      name,
      containerName: container,
      kind: symbolKindOf(restriction),
      location: { uri: uriOfFile(file), range },
    }));
}
