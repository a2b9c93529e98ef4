// The edits that add `fixed = true` to the declarations of a model's components.
import type { Fix, SourceRange, TextEdit } from '../../../language/diagnostics';
import type { FlatModel } from '../../../language/flat/flat-model';
import type { ComponentDeclaration, Modification } from '../../../language/syntax/tree';
import type { Variable } from '../../../language/typed/variable';
import { isParameter } from './workspace';

/** The rest of a variable's name below some modifier. */
interface Path {
  readonly parts: readonly string[];
  readonly isArray: boolean;
}

const withoutSubscripts = (name: string): string => name.replace(/\[[^\]]*\]/g, '');
const insertion = (range: SourceRange, offset: number, text: string): TextEdit => ({
  range: { ...range, start: offset, end: offset },
  text,
});

/** Undefined where none of the variables can be reached from the model's own text. */
export function fixStartValues(flat: FlatModel, variables: readonly Variable[]): Fix | undefined {
  const { content } = flat.definition;
  if (content.kind !== 'long') return undefined;
  const names = new Set(
    variables.filter((variable) => !isParameter(variable) && !variable.name.includes("'")).map(({ name }) => name),
  );
  const wanted = new Map([...names].map((name) => [withoutSubscripts(name), name.includes('[')]));
  // `each` would also fix the elements that have a condition already.
  if ([...wanted.values()].includes(true))
    for (const { name } of flat.variables) if (!names.has(name)) wanted.delete(withoutSubscripts(name));

  const byComponent = groupByFirstPart([...wanted].map(([name, isArray]) => ({ parts: name.split('.'), isArray })));
  const edits = content.elements.flatMap((element) =>
    element.kind === 'component' && byComponent.has(element.name)
      ? editsIn(element.modification, endOfName(element), element.nameRange, byComponent.get(element.name)!)
      : [],
  );
  return edits.length > 0 ? { title: 'Add fixed = true', edits } : undefined;
}

function groupByFirstPart(paths: readonly Path[]): Map<string, Path[]> {
  const groups = new Map<string, Path[]>();
  for (const { parts, isArray } of paths) {
    if (!groups.has(parts[0])) groups.set(parts[0], []);
    groups.get(parts[0])!.push({ parts: parts.slice(1), isArray });
  }
  return groups;
}

function endOfName({ nameRange, dimensions }: ComponentDeclaration): number {
  return Math.max(nameRange.end, ...dimensions.map(({ range }) => range.end + ']'.length));
}

function editsIn(
  modification: Modification | undefined,
  nameEnd: number,
  place: SourceRange,
  paths: readonly Path[],
): TextEdit[] {
  const written = (modification?.arguments ?? []).filter((argument) => argument.kind === 'modify');
  const edits: TextEdit[] = [];
  const missing: string[] = [];
  const leaf = paths.find(({ parts }) => parts.length === 0);
  const fixed = leaf && written.find(({ name }) => name.parts[0].name === 'fixed')?.modification?.value;
  if (fixed && !leaf.isArray) edits.push({ range: fixed.range, text: 'true' });
  if (leaf && !fixed) missing.push(modifierText([leaf]));
  for (const [part, below] of groupByFirstPart(paths.filter((path) => path !== leaf))) {
    const argument = written.find(({ name }) => name.parts.length === 1 && name.parts[0].name === part);
    if (argument) edits.push(...editsIn(argument.modification, argument.name.range.end, place, below));
    else missing.push(`${part}(${modifierText(below)})`);
  }
  if (missing.length === 0) return edits;
  const last = modification?.arguments.at(-1);
  if (last) return [...edits, insertion(place, last.range.end, `, ${missing.join(', ')}`)];
  const hasEmptyParentheses = modification && !modification.value;
  return hasEmptyParentheses ? edits : [...edits, insertion(place, nameEnd, `(${missing.join(', ')})`)];
}

function modifierText(paths: readonly Path[]): string {
  if (paths[0].parts.length === 0) return `${paths[0].isArray ? 'each ' : ''}fixed = true`;
  return [...groupByFirstPart(paths)].map(([part, below]) => `${part}(${modifierText(below)})`).join(', ');
}
