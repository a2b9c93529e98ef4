// Completion items for classes, components and the other things that have names.
import { CompletionItemKind, SymbolKind, type CompletionItem } from 'vscode-languageserver';
import { descriptionOf, symbolKindOf, typeText } from '../names/describe';
import type { Target } from '../names/targets';
import { ATTRIBUTES, BUILTINS } from '../names/vocabulary';

/** Lower ranks are listed first. */
export const Rank = { expected: '0', own: '1', outer: '2', builtin: '3', keyword: '4' } as const;

/** After this, names are listed without what would take a file to be read. The editor asks again at the next key. */
const LOOKUP_MS = 25;

const CLASS_KINDS = new Map<SymbolKind, CompletionItemKind>([
  [SymbolKind.Package, CompletionItemKind.Module],
  [SymbolKind.Function, CompletionItemKind.Function],
  [SymbolKind.Struct, CompletionItemKind.Struct],
  [SymbolKind.Interface, CompletionItemKind.Interface],
  [SymbolKind.TypeParameter, CompletionItemKind.TypeParameter],
]);

function detailsOf(target: Target): Pick<CompletionItem, 'kind' | 'detail' | 'documentation'> {
  switch (target.kind) {
    case 'class': {
      const kind = CLASS_KINDS.get(symbolKindOf(target.restriction)) ?? CompletionItemKind.Class;
      return { kind, detail: target.restriction, documentation: descriptionOf(target) };
    }
    case 'component': {
      const { Constant, Property, Variable } = CompletionItemKind;
      const kind =
        target.variability === 'constant' ? Constant : target.variability === 'parameter' ? Property : Variable;
      return { kind, detail: typeText(target.declaration), documentation: descriptionOf(target) };
    }
    case 'literal':
      return { kind: CompletionItemKind.EnumMember, documentation: target.literal.description };
    case 'iterator':
      return { kind: CompletionItemKind.Variable };
    case 'attribute':
      return { kind: CompletionItemKind.Property, documentation: ATTRIBUTES.get(target.name) };
    case 'builtin': {
      const { parameters, description } = BUILTINS.get(target.name)!;
      const kind = parameters ? CompletionItemKind.Function : CompletionItemKind.Variable;
      return { kind, detail: parameters && `${target.name}(${parameters.join(', ')})`, documentation: description };
    }
  }
}

export class ItemList {
  isIncomplete = false;
  private readonly byLabel = new Map<string, CompletionItem>();
  private readonly deadline = performance.now() + LOOKUP_MS;

  get items(): CompletionItem[] {
    return [...this.byLabel.values()];
  }

  /** The first item with a label wins, as the nearest declaration does. */
  add(item: CompletionItem, rank: string): void {
    const key = item.kind === CompletionItemKind.Snippet ? `${item.label} snippet` : item.label;
    if (item.label !== '' && !this.byLabel.has(key)) this.byLabel.set(key, { sortText: rank + item.label, ...item });
  }

  addTarget(label: string, target: Target, rank: string): void {
    const details = detailsOf(target);
    const description = typeof details.documentation === 'string' ? details.documentation.slice(0, 60) : undefined;
    this.add({ label, ...details, labelDetails: description ? { description } : undefined }, rank);
  }

  /** `find` gives undefined for a name that does not belong here. */
  addNames(
    names: Iterable<string>,
    find: (name: string) => Target | undefined,
    rankOf: (target: Target) => string,
  ): void {
    for (const label of names) {
      this.isIncomplete ||= performance.now() > this.deadline;
      const target = this.isIncomplete ? undefined : find(label);
      if (target) this.addTarget(label, target, rankOf(target));
      else if (this.isIncomplete) this.add({ label }, Rank.outer);
    }
  }
}
