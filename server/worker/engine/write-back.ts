// The edit that gives a parameter a value in the simulated class. No other class is touched, since other models use it.
import { fail, type SourceRange, type TextEdit } from '../../../language/diagnostics';
import type { Argument, ClassDefinition, ExtendsClause, Modification } from '../../../language/syntax/tree';
import { splitName, withoutSubscripts } from '../names';

export interface WriteBack {
  readonly definition: ClassDefinition;
  /** Of the definition's file. */
  readonly source: string;
  readonly name: string;
  readonly value: string;
  /** Whether a base class brings in this component. */
  readonly provides: (clause: ExtendsClause, component: string) => boolean;
}

const insertion = ({ file }: SourceRange, offset: number, text: string): TextEdit => ({
  range: { file, start: offset, end: offset },
  text,
});

/** `at` is the range after which a modification stands, or would stand. */
interface Site {
  readonly at: SourceRange;
  readonly arguments: readonly Argument[];
  readonly modification?: Modification;
}

class Editor {
  constructor(
    private readonly job: WriteBack,
    private readonly subscripts: readonly number[],
  ) {}

  edit(site: Site, path: readonly string[]): TextEdit {
    if (path.length === 0) return this.setValue(site);
    const existing = this.within(site.arguments, path);
    if (existing) return existing;
    if (this.subscripts.length > 0) this.refuseElement();
    const text = `${path.join('.')} = ${this.job.value}`;
    const last = site.arguments.at(-1);
    if (last) return insertion(site.at, last.range.end, `, ${text}`);
    const start = this.afterSubscripts(site.at.end);
    const opening = /^\s*\(/.exec(this.job.source.slice(start, start + 200));
    return opening ? insertion(site.at, start + opening[0].length, text) : insertion(site.at, start, `(${text})`);
  }

  within(list: readonly Argument[], path: readonly string[]): TextEdit | undefined {
    const candidates = list.flatMap((argument) => {
      const named = argument.kind === 'modify' ? argument : argument.element;
      if (named.kind === 'class') return [];
      const parts = named.kind === 'modify' ? named.name.parts.map(({ name }) => name) : [named.name];
      if (!parts.every((part, position) => part === path[position])) return [];
      const at = named.kind === 'modify' ? named.name.range : named.nameRange;
      const { modification } = named;
      return [{ site: { at, arguments: modification?.arguments ?? [], modification }, rest: path.slice(parts.length) }];
    });
    // One element may be modified in several places: `p.min = 0, p = 1`.
    const holdsValue = ({ site, rest }: (typeof candidates)[number]): boolean =>
      rest.length === 0 ? !!site.modification?.value : !!this.within(site.arguments, rest);
    const chosen = candidates.find(holdsValue) ?? candidates[0];
    return chosen && this.edit(chosen.site, chosen.rest);
  }

  private setValue({ at, modification }: Site): TextEdit {
    let target = modification?.value;
    for (const subscript of this.subscripts) {
      target = target?.kind === 'array' ? target.elements[subscript - 1] : undefined;
      if (!target) this.refuseElement();
    }
    if (!target) return insertion(at, modification?.range.end ?? at.end, ` = ${this.job.value}`);
    if (this.subscripts.length > 0) return { range: target.range, text: this.job.value };
    // Parentheses leave no node, so the value is taken to run from its equals sign to the modification's end.
    const before = this.job.source.slice(modification!.range.start, target.range.start);
    const start = target.range.start - (/\([\s(]*$/.exec(before)?.[0].length ?? 0);
    return { range: { file: at.file, start, end: modification!.range.end }, text: this.job.value };
  }

  private afterSubscripts(offset: number): number {
    return offset + (/^\s*\[[^\]]*\]/.exec(this.job.source.slice(offset, offset + 200))?.[0].length ?? 0);
  }

  private refuseElement(): never {
    const { name, definition } = this.job;
    return fail('usage', `'${name}' is an array element, and ${definition.name} does not list that array as {…}.`);
  }
}

export function writeBackEdit(job: WriteBack): TextEdit {
  const { definition, name } = job;
  const parts = splitName(name);
  const path = parts.map(withoutSubscripts);
  const subscripts = parts.flatMap((part, position) => part.slice(path[position].length).match(/[^[\],]+/g) ?? []);
  const editor = new Editor(job, subscripts.map(Number));
  const { content } = definition;
  if (content.kind === 'short') return editor.edit({ at: content.base.range, arguments: content.arguments }, path);
  const elements = content.kind === 'long' ? content.elements : [];
  for (const element of elements) {
    if (element.kind !== 'component' || element.name !== path[0]) continue;
    const { nameRange: at, modification } = element;
    return editor.edit({ at, arguments: modification?.arguments ?? [], modification }, path.slice(1));
  }
  const clauses = elements.filter((element) => element.kind === 'extends');
  const clause = clauses.length === 1 ? clauses[0] : clauses.find((each) => job.provides(each, path[0]));
  if (!clause) fail('usage', `${definition.name} neither declares nor inherits '${path[0]}'.`);
  return editor.edit({ at: clause.base.range, arguments: clause.arguments }, path);
}
