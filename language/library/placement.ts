// Where a file stands among package folders, and whether it says so itself (specification 13.4).
import { warning, type Diagnostic } from '../diagnostics';
import { printName } from '../syntax/print';
import type { StoredDefinition } from '../syntax/tree';
import { PACKAGE_FILE, type FileStore } from './file-store';
import { folderOf, joinPath, nameOf } from './paths';

/** The folder of a `package.mo`, and otherwise the file itself. */
export function storageOf(file: string): string {
  return nameOf(file) === PACKAGE_FILE ? folderOf(file) : file;
}

/** The `package.mo` files around a file, outermost first. */
export function enclosingPackages(store: FileStore, file: string): StoredDefinition[] {
  const packages: StoredDefinition[] = [];
  for (let path = storageOf(file); folderOf(path) !== path && store.isPackage(folderOf(path)); path = folderOf(path)) {
    const stored = store.file(joinPath(folderOf(path), PACKAGE_FILE))?.stored;
    if (!stored) break;
    packages.unshift(stored);
    if (stored.within?.parts.length === 0) break;
  }
  return packages;
}

/** The name that a file's place promises, without the version in `Name 1.0`. */
export function promisedName(file: string): string {
  return nameOf(storageOf(file))
    .replace(/\.mo$/, '')
    .replace(/^([^ ']+) .*/, '$1');
}

/** For a file inside a package, whose class is found by the file's name. */
export function namingFault({ file, classes }: StoredDefinition): Diagnostic | undefined {
  const promised = promisedName(file);
  const place = nameOf(file) === PACKAGE_FILE ? `folder '${promised}'` : `file '${nameOf(file)}'`;
  const stranger = classes.find(({ name }) => name !== promised);
  if (!stranger) return undefined;
  const message =
    classes.length > 1
      ? `A file in a package holds one class, so other classes cannot find '${stranger.name}' in the ${place}.`
      : stranger.name.toLowerCase() === promised.toLowerCase()
        ? `The class '${stranger.name}' is stored in the ${place}, which differs in case. Other tools may not find it.`
        : `The class '${stranger.name}' is stored in the ${place}, so other classes cannot find it. Give both one name.`;
  return warning('library-layout', message, stranger.nameRange);
}

export function withinFault(stored: StoredDefinition, packages: readonly StoredDefinition[]): Diagnostic | undefined {
  const { file, within, classes } = stored;
  // `within;` in a package.mo declares a library of its own, wherever it lies.
  if (packages.length === 0 || classes.length === 0 || (within?.parts.length === 0 && nameOf(file) === PACKAGE_FILE))
    return undefined;
  const outer = packages[0].within?.parts.map((part) => part.name) ?? [];
  const expected = [...outer, ...packages.map((each) => each.classes[0]?.name ?? promisedName(each.file))].join('.');
  if (within && printName(within) === expected) return undefined;
  const edit = within
    ? { range: within.range, text: within.parts.length > 0 ? expected : `within ${expected}` }
    : { range: { file, start: 0, end: 0 }, text: `within ${expected};\n` };
  const message = `This file is stored in the package '${expected}', so it must start with 'within ${expected};'.`;
  const fixes = [{ title: `Write 'within ${expected};'`, edits: [edit] }];
  return warning('wrong-within', message, within?.range ?? classes[0].nameRange, { fixes });
}
