// The files of the workspace and of the libraries in use, and the classes in them. Nothing is read until it is asked for.
import { interruptAndCheck } from 'langium';
import type { CancellationToken, Range } from 'vscode-languageserver';
import { decodeText } from '../../../language/library/decode';
import { isSkippedFolder } from '../../../language/library/find-libraries';
import type { FileSystem } from '../../../language/library/libraries';
import { isInside, joinPath } from '../../../language/library/paths';
import { storageOf } from '../../../language/library/placement';
import { SourceFile } from '../../../language/library/source-file';
import { usedLibraries } from '../../../language/library/versions';
import { printName } from '../../../language/syntax/print';
import { nestedClassesOf } from '../../../language/syntax/scanned-class';
import type { ClassDefinition, Restriction } from '../../../language/syntax/tree';
import { nodeFileSystem } from '../../project/node-file-system';
import type { Workspace } from '../workspace';

export interface IndexedClass {
  readonly name: string;
  /** The qualified name of the class around it; empty at the top level. */
  readonly container: string;
  readonly restriction: Restriction;
  readonly isProtected: boolean;
  readonly file: string;
  /** Both are those of its name. */
  readonly range: Range;
  readonly offset: number;
  /** The last parts of the names of its base classes. Read from the bare text, so there may be too many. */
  readonly baseNames: readonly string[];
}

/** Ends the walk through a cycle of symbolic links. */
const MAX_FOLDER_DEPTH = 24;

/** A slice of a string keeps the whole text of its file alive; a copy does not. */
const copyOf = (text: string): string => Buffer.from(text).toString();

function baseNamesOf(definition: ClassDefinition, text: string): string[] {
  let own = '';
  let from = definition.nameRange.end;
  for (const { range } of nestedClassesOf(definition)) [own, from] = [own + text.slice(from, range.start), range.end];
  own += text.slice(from, definition.range.end);
  const bases = own.matchAll(/(?:^\s*=\s*(?:(?:in|out)put\s)?|\bextends\s)\s*\.?(?:\w+\.)*(\w+|'[^']+')/g);
  return [
    ...new Set([...(definition.isClassExtends ? [definition.name] : []), ...Array.from(bases, ([, name]) => name)]),
  ].map(copyOf);
}

export class ClassIndex {
  private readonly classes = new Map<string, readonly IndexedClass[]>();
  private readonly listings = new Map<string, ReturnType<FileSystem['readFolder']>>();

  constructor(private readonly workspace: Workspace) {}

  forget(path: string): void {
    for (const folder of this.listings.keys())
      if (isInside(folder, path) || isInside(path, folder)) this.listings.delete(folder);
    if (this.classes.delete(path)) return;
    for (const file of this.classes.keys()) if (isInside(file, path)) this.classes.delete(file);
  }

  forgetListings(): void {
    this.listings.clear();
  }

  forgetAll(): void {
    this.classes.clear();
    this.listings.clear();
  }

  /** The user's files: those of the workspace folders, and of the packages that open documents and `more` belong to. */
  async ownFiles(token: CancellationToken, more: readonly string[] = []): Promise<string[]> {
    const { folders, openFiles } = this.workspace;
    const ownOpenFiles = [...openFiles, ...more].filter((file) => !this.workspace.isLibraryFile(file));
    const packages = ownOpenFiles.flatMap((file) => this.topLevelOf(file)).map(({ range }) => storageOf(range.file));
    const files = await this.filesIn([...folders, ...packages], token);
    return [...new Set([...ownOpenFiles, ...files.filter((file) => !this.workspace.isLibraryFile(file))])];
  }

  /** The user's files, then those of the standard library and of the libraries that open documents use. */
  private async allFiles(token: CancellationToken): Promise<string[]> {
    const { libraries } = this.workspace.project;
    const users = this.workspace.openFiles.flatMap((file) => this.topLevelOf(file));
    const names = ['Modelica', ...users.flatMap((user) => [user.name, ...usedLibraries(user).keys()])];
    const roots = names.flatMap((name) => libraries.topLevel(name) ?? []).map(({ range }) => storageOf(range.file));
    return [...new Set([...(await this.ownFiles(token)), ...(await this.filesIn(roots, token))])];
  }

  async allClasses(token: CancellationToken): Promise<IndexedClass[]> {
    const found: (readonly IndexedClass[])[] = [];
    for (const file of await this.allFiles(token)) {
      if (!this.classes.has(file)) {
        await interruptAndCheck(token);
        this.classes.set(file, this.read(file));
      }
      found.push(this.classes.get(file)!);
    }
    return found.flat();
  }

  /** Unsaved, or else from disk, and without being kept. */
  textOf(file: string): string {
    return this.workspace.unsavedText(file) ?? decodeText(nodeFileSystem.readFile(file) ?? new Uint8Array()).text;
  }

  private topLevelOf(file: string): readonly ClassDefinition[] {
    const { libraries } = this.workspace.project;
    const stored = libraries.outlineOf(file);
    const outermost = stored?.within?.parts[0];
    return outermost ? [libraries.topLevel(outermost.name) ?? []].flat() : (stored?.classes ?? []);
  }

  private async filesIn(roots: readonly string[], token: CancellationToken): Promise<string[]> {
    const files: string[] = [];
    const visited = new Set<string>();
    const visit = async (folder: string, depth: number): Promise<void> => {
      if (visited.has(folder) || depth > MAX_FOLDER_DEPTH) return;
      visited.add(folder);
      await interruptAndCheck(token);
      if (!this.listings.has(folder)) this.listings.set(folder, nodeFileSystem.readFolder(folder));
      const entries = this.listings.get(folder);
      if (!entries && folder.endsWith('.mo')) files.push(folder);
      for (const { name, isFolder } of entries ?? []) {
        if (isFolder && !isSkippedFolder(name)) await visit(joinPath(folder, name), depth + 1);
        else if (name.endsWith('.mo')) files.push(joinPath(folder, name));
      }
    };
    for (const root of roots) await visit(root, 0);
    return files;
  }

  private read(file: string): IndexedClass[] {
    const source = SourceFile.fromText(file, this.textOf(file));
    const { within, classes } = source.stored;
    const positionOf = (offset: number): Range['start'] => {
      const { line, column } = source.positionOf(offset);
      return { line: line - 1, character: column - 1 };
    };
    const entriesOf = (definition: ClassDefinition, container: string): IndexedClass[] => {
      const { restriction, isProtected, nameRange } = definition;
      const name = copyOf(definition.name);
      const range = { start: positionOf(nameRange.start), end: positionOf(nameRange.end) };
      const qualifiedName = container ? `${container}.${name}` : name;
      return [
        {
          name,
          container,
          restriction,
          isProtected,
          file,
          range,
          offset: nameRange.start,
          baseNames: baseNamesOf(definition, source.text),
        },
        ...nestedClassesOf(definition).flatMap((nested) => entriesOf(nested, qualifiedName)),
      ];
    };
    return classes.flatMap((definition) => entriesOf(definition, within ? copyOf(printName(within)) : ''));
  }
}
