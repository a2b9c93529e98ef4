// The elements of one class text, sorted by kind and name. All instances of the class share it.
import type { ClassDefinition, Element, ExtendsClause, ImportClause } from '../syntax/tree';
import type { NamedElement } from './modifier-tree';

export interface DefinitionIndex {
  readonly elements: readonly Element[];
  /** Whether further classes may be stored in files beside it. */
  readonly mayHaveFolder: boolean;
  readonly named: ReadonlyMap<string, NamedElement>;
  /** Elements whose name an earlier one has taken. */
  readonly repeated: readonly NamedElement[];
  readonly extendsClauses: readonly ExtendsClause[];
  readonly namedImports: ReadonlyMap<string, readonly ImportClause[]>;
  readonly wildcardImports: readonly ImportClause[];
}

const indexes = new WeakMap<ClassDefinition, DefinitionIndex>();

export function indexOf(definition: ClassDefinition): DefinitionIndex {
  let index = indexes.get(definition);
  if (!index) indexes.set(definition, (index = buildIndex(definition)));
  return index;
}

function buildIndex({ content, range }: ClassDefinition): DefinitionIndex {
  const elements = content.kind === 'long' ? content.elements : [];
  const named = new Map<string, NamedElement>();
  const repeated: NamedElement[] = [];
  const extendsClauses: ExtendsClause[] = [];
  const namedImports = new Map<string, ImportClause[]>();
  const wildcardImports: ImportClause[] = [];
  for (const element of elements) {
    if (element.kind === 'extends') extendsClauses.push(element);
    else if (element.kind !== 'import') {
      if (named.has(element.name)) repeated.push(element);
      else named.set(element.name, element);
    } else if (!element.alias) wildcardImports.push(element);
    else namedImports.set(element.alias.name, [...(namedImports.get(element.alias.name) ?? []), element]);
  }
  const mayHaveFolder = range.file.endsWith('package.mo');
  return { elements, mayHaveFolder, named, repeated, extendsClauses, namedImports, wildcardImports };
}
