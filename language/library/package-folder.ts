// A package stored as a folder (specification 13.4.1).
import { warning } from '../diagnostics';
import type { ClassDefinition } from '../syntax/tree';
import { ORDER_FILE, PACKAGE_FILE, type FileStore } from './file-store';
import { joinPath } from './paths';
import { namingFault } from './placement';

const CLASS_NAME = /^([A-Za-z_]\w*|'.+')$/;

export class PackageFolder {
  /** The files that may hold classes, by the name that they promise. */
  private readonly files = new Map<string, string>();
  private readonly namesByLowerCase = new Map<string, string>();
  private ordered?: readonly string[];

  constructor(
    private readonly store: FileStore,
    private readonly folder: string,
  ) {
    for (const [entry, isFolder] of store.entries(folder)) {
      const name = isFolder ? entry : entry.endsWith('.mo') && entry !== PACKAGE_FILE ? entry.slice(0, -3) : '';
      if (!CLASS_NAME.test(name)) continue;
      const file = isFolder ? joinPath(folder, entry, PACKAGE_FILE) : joinPath(folder, entry);
      // Folders are listed before files of the same name, and win if they are packages.
      if (this.files.has(name) && store.isPackage(joinPath(folder, name))) {
        const message = `'${name}' is stored both as this file and as a folder beside it. The folder is used.`;
        store.report(warning('library-layout', message, { file, start: 0, end: 0 }));
      } else {
        this.files.set(name, file);
        this.namesByLowerCase.set(name.toLowerCase(), name);
      }
    }
  }

  child(name: string): ClassDefinition | undefined {
    const path = this.files.get(this.files.has(name) ? name : (this.namesByLowerCase.get(name.toLowerCase()) ?? ''));
    const stored = path === undefined ? undefined : this.store.file(path)?.stored;
    if (!stored) return undefined;
    const definition = stored.classes.find((candidate) => candidate.name === name);
    const fault = (definition || this.files.has(name)) && namingFault(stored);
    if (fault) this.store.report(fault);
    return definition;
  }

  /** In the order of `package.order`, and then of the alphabet. */
  get names(): readonly string[] {
    return (this.ordered ??= this.readOrder());
  }

  private readOrder(): string[] {
    const { store } = this;
    const unlisted = new Set(
      [...this.files]
        .filter(([name, file]) => !file.endsWith(PACKAGE_FILE) || store.isPackage(joinPath(this.folder, name)))
        .map(([name]) => name),
    );
    const order = store.entries(this.folder).has(ORDER_FILE)
      ? store.file(joinPath(this.folder, ORDER_FILE))
      : undefined;
    if (!order) return [...unlisted];

    const warn = (message: string, start = 0, end = 0): void =>
      store.report(warning('package-order', message, { file: order.path, start, end }));
    if (order.encoding === 'utf-8-bom')
      warn('package.order starts with a byte-order mark, which other tools read as part of a name.');
    const lines = [...order.text.matchAll(/\S(.*\S)?/g)];
    const listed = new Set(lines.map(([name]) => name));
    const seen = new Set<string>();
    const names: string[] = [];
    for (const { 0: name, index } of lines) {
      if (seen.has(name)) warn(`package.order lists '${name}' more than once.`, index, index + name.length);
      seen.add(name);
      const otherCase = this.namesByLowerCase.get(name.toLowerCase()) ?? name;
      if (unlisted.delete(name) || (!listed.has(otherCase) && unlisted.delete(otherCase))) names.push(name);
    }
    if (unlisted.size > 0) {
      const missing =
        [...unlisted]
          .slice(0, 5)
          .map((name) => `'${name}'`)
          .join(', ') + (unlisted.size > 5 ? ' and others' : '');
      warn(
        lines.length === 0
          ? 'package.order is empty, so the classes are shown in alphabetical order.'
          : `package.order does not list ${missing}.`,
      );
    }
    return [...names, ...unlisted];
  }
}
