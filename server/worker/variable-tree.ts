// The instance hierarchy of a result, as the rows of a list that shows only a page of them.
import type { TreeQuery, TreeRow } from '../protocol/panel';
import { isParameter, type Catalog, type CatalogVariable } from './catalog';
import { splitName, withoutSubscripts } from './names';

interface Group {
  readonly id: string;
  readonly label: string;
  readonly depth: number;
  readonly leaves: Leaf[];
  readonly groups: Map<string, Group>;
  size: number;
}

interface Leaf {
  readonly label: string;
  readonly depth: number;
  readonly variable: CatalogVariable;
}

type Entry = Group | Leaf;

/** Up to this many, the top groups start open. */
const FEW_VARIABLES = 40;

const newGroup = (id: string, label: string, depth: number): Group => ({
  id,
  label,
  depth,
  leaves: [],
  groups: new Map(),
  size: 0,
});

function descend(parent: Group, label: string, id: string): Group {
  let group = parent.groups.get(label);
  if (!group) parent.groups.set(label, (group = newGroup(id, label, parent.depth + 1)));
  group.size++;
  return group;
}

/** `der(a.x)` stands beside `x` in `a`, and the elements of an array stand under its name. */
function hierarchyOf(variables: readonly CatalogVariable[]): Group {
  const root = newGroup('', '', -1);
  for (const variable of variables) {
    const order = (/^(der\()+/.exec(variable.name)?.[0].length ?? 0) / 4;
    const parts = splitName(variable.name.slice(4 * order, variable.name.length - order));
    let [group, prefix] = [root, ''];
    parts.forEach((part, position) => {
      const isLast = position === parts.length - 1;
      const written = (name: string): string => (isLast ? `${'der('.repeat(order)}${name}${')'.repeat(order)}` : name);
      const array = withoutSubscripts(part);
      if (array !== part) group = descend(group, written(`${array}[…]`), `${prefix}${written(array)}[]`);
      if (isLast) group.leaves.push({ label: written(part), depth: group.depth + 1, variable });
      else group = descend(group, part, prefix + part);
      prefix += `${part}.`;
    });
  }
  return root;
}

function visibleEntries(group: Group, isOpen: (group: Group) => boolean, entries: Entry[] = []): Entry[] {
  for (const leaf of group.leaves) entries.push(leaf);
  for (const child of group.groups.values()) {
    entries.push(child);
    if (isOpen(child)) visibleEntries(child, isOpen, entries);
  }
  return entries;
}

/** Whether the pieces between the stars of a word stand in the text in this order. */
function holds(text: string, pieces: readonly string[]): boolean {
  let from = 0;
  return pieces.every((piece) => (from = text.indexOf(piece, from)) >= 0 && (from += piece.length) >= 0);
}

/** Exact names first, then other matches of the name, then those that need the description. */
function searchEntries(variables: readonly CatalogVariable[], search: string): Entry[] {
  const wanted = search.trim().toLowerCase();
  const words = wanted.split(/\s+/).map((word) => word.split('*'));
  const ranks: Leaf[][] = [[], [], []];
  for (const variable of variables) {
    const name = variable.name.toLowerCase();
    const others = words.filter((word) => !holds(name, word));
    if (others.length > 0 && !others.every((word) => holds(variable.description?.toLowerCase() ?? '', word))) continue;
    ranks[name === wanted ? 0 : others.length === 0 ? 1 : 2].push({ label: variable.name, depth: 0, variable });
  }
  return ranks.flat();
}

/** One section of one catalog. It remembers its last list, so that scrolling costs only the page. */
class Section {
  private root?: Group;
  private last?: { key: string; entries: readonly Entry[] };

  constructor(private readonly variables: readonly CatalogVariable[]) {}

  isOpen({ id, depth }: Group, open: TreeQuery['open']): boolean {
    return Object.hasOwn(open, id) ? open[id] : depth === 0 && this.variables.length <= FEW_VARIABLES;
  }

  entries({ open, search }: TreeQuery): readonly Entry[] {
    const key = JSON.stringify([open, search]);
    if (this.last?.key !== key) {
      const entries = search.trim()
        ? searchEntries(this.variables, search)
        : visibleEntries((this.root ??= hierarchyOf(this.variables)), (group) => this.isOpen(group, open));
      this.last = { key, entries };
    }
    return this.last.entries;
  }
}

const sections = new WeakMap<Catalog, Map<string, Section>>();

function sectionOf(catalog: Catalog, { section, showsProtected = false }: TreeQuery): Section {
  const known = sections.get(catalog) ?? new Map<string, Section>();
  const key = `${section} ${showsProtected}`;
  const belongs = (variable: CatalogVariable): boolean =>
    isParameter(variable) === (section === 'parameters') &&
    (showsProtected || (!variable.isProtected && variable.info.access !== 'final'));
  if (!known.has(key)) known.set(key, new Section(catalog.variables.filter(belongs)));
  sections.set(catalog, known);
  return known.get(key)!;
}

export function treePage(
  catalog: Catalog,
  query: TreeQuery,
  valueOf: (variable: CatalogVariable) => number | undefined,
): { total: number; rows: TreeRow[] } {
  const section = sectionOf(catalog, query);
  const entries = section.entries(query);
  const rows = entries.slice(query.offset, query.offset + query.count).map((entry): TreeRow => {
    const { label, depth } = entry;
    if ('groups' in entry)
      return { id: entry.id, label, depth, size: entry.size, isOpen: section.isOpen(entry, query.open) };
    const value = valueOf(entry.variable);
    return {
      id: entry.variable.name,
      label,
      depth,
      variable: entry.variable.info,
      value: Number.isFinite(value) ? value : undefined,
    };
  });
  return { total: entries.length, rows };
}
