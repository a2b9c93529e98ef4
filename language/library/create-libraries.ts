import { warning, type Diagnostic } from '../diagnostics';
import { withAllDiagnostics } from '../syntax/parse';
import { nestedClassesOf } from '../syntax/scanned-class';
import type { ClassDefinition, StoredDefinition } from '../syntax/tree';
import { FileStore, PACKAGE_FILE } from './file-store';
import type { FileSystem, Libraries, Position } from './libraries';
import { PackageFolder } from './package-folder';
import { folderOf, isInside, joinPath, nameOf, pathOfFileUri, percentDecoded } from './paths';
import { enclosingPackages, namingFault, storageOf, withinFault } from './placement';
import { SearchPath, versionOf } from './search-path';
import type { SourceFile } from './source-file';
import { compareVersions, isSameMajorVersion, usedLibraries, type UsedLibrary } from './versions';

/** `searchPath` lists folders of libraries, first choice first. */
export function createLibraries(fileSystem: FileSystem, searchPath: readonly string[]): Libraries {
  return new StoredLibraries(fileSystem, searchPath);
}

interface OpenFile {
  readonly source: SourceFile;
  readonly whole: StoredDefinition;
}

class StoredLibraries implements Libraries {
  revision = 0;
  private readonly store: FileStore;
  private readonly searchPath: SearchPath;
  private readonly openFiles = new Map<string, OpenFile>();
  /** For each open file's top-level file, the open files that lead to it. The latest comes last, and counts first. */
  private readonly roots = new Map<string, Set<string>>();
  private readonly folders = new Map<string, PackageFolder>();
  private readonly resolved = new Map<string, ClassDefinition | undefined>();
  private latestRoot?: string;

  constructor(
    fileSystem: FileSystem,
    private readonly places: readonly string[],
  ) {
    this.store = new FileStore(fileSystem);
    this.searchPath = new SearchPath(this.store);
  }

  get diagnostics(): Diagnostic[] {
    // An open file carries its own.
    return this.store.diagnostics.filter(
      ({ code, range }) => code === 'library-version' || !range || !this.isOpen(range.file),
    );
  }

  topLevel(name: string): ClassDefinition | undefined {
    if (!this.resolved.has(name)) this.resolved.set(name, this.findTopLevel(name));
    return this.resolved.get(name);
  }

  topLevelNames(): string[] {
    return [...new Set([...this.rootClasses().map(({ name }) => name), ...this.searchPath.names(this.allPlaces())])];
  }

  storedChild(parent: ClassDefinition, name: string): ClassDefinition | undefined {
    return this.folderOfPackage(parent)?.child(name);
  }

  storedChildNames(parent: ClassDefinition): readonly string[] {
    return this.folderOfPackage(parent)?.names ?? [];
  }

  open(file: string, text?: string): StoredDefinition | undefined {
    const isNewText = text !== undefined && this.store.setText(file, text);
    const source = this.store.file(file);
    if (!source) return undefined;
    const { stored } = source;
    const packages = enclosingPackages(this.store, file);
    if (this.openFiles.get(file)?.source !== source) {
      const isMember = packages.length > 0 && Boolean(stored.within?.parts.length);
      const faults = [...source.diagnostics, withinFault(stored, packages), isMember ? namingFault(stored) : undefined];
      this.openFiles.set(file, {
        source,
        whole: withAllDiagnostics(
          stored,
          source.text,
          faults.filter((fault) => fault !== undefined),
        ),
      });
      // Listing the folder checks its package.order.
      for (const listed of [stored, packages.at(-1)])
        if (listed?.classes.length) this.storedChildNames(listed.classes[0]);
    }

    const previousRoot = this.latestRoot;
    this.dropRootsOf((member) => member === file);
    if (packages.length > 0) this.addRoot(packages[0].file, file);
    if (!stored.within?.parts.length) this.addRoot(file, file);
    if (isNewText || (this.latestRoot !== previousRoot && this.changesResolvedClasses())) this.startAgain();
    return this.openFiles.get(file)!.whole;
  }

  forget(path: string): void {
    this.store.forget(path);
    this.searchPath.forget();
    this.folders.clear();
    for (const file of this.openFiles.keys()) if (isInside(file, path)) this.openFiles.delete(file);
    this.dropRootsOf((member) => isInside(member, path));
    this.startAgain();
  }

  isOpen(file: string): boolean {
    return this.openFiles.has(file);
  }

  outlineOf(file: string): StoredDefinition | undefined {
    return this.store.file(file)?.stored;
  }

  textOf(file: string): string | undefined {
    return this.store.file(file)?.text;
  }

  positionOf(file: string, offset: number): Position {
    return this.store.file(file)?.positionOf(offset) ?? { line: 1, column: 1 };
  }

  resolveUri(uri: string): string | undefined {
    const match = /^modelica:\/\/\/?([^/]+)(?:\/(.*))?$/i.exec(uri);
    if (!match) return pathOfFileUri(uri);
    const [first, ...rest] = percentDecoded(match[1]).split('.');
    const library = this.topLevel(first);
    if (!library) return undefined;
    // Classes inside a file have no folders, and share the resources beside that file.
    let definition: ClassDefinition | undefined = library;
    let folder = folderOf(library.range.file);
    for (const name of rest) {
      definition =
        this.storedChild(definition, name) ?? nestedClassesOf(definition).find((nested) => nested.name === name);
      if (!definition) return undefined;
      folder = this.store.entries(folder).get(name) ? joinPath(folder, name) : folder;
    }
    const steps = percentDecoded(match[2] ?? '')
      .split('/')
      .filter((step) => step !== '' && step !== '.');
    return steps.reduce((path, step) => (step === '..' ? folderOf(path) : joinPath(path, step)), folder);
  }

  private startAgain(): void {
    this.resolved.clear();
    this.revision++;
  }

  private changesResolvedClasses(): boolean {
    return [...this.resolved].some(([name, definition]) => this.findTopLevel(name) !== definition);
  }

  private addRoot(root: string, member: string): void {
    const members = this.roots.get(root) ?? new Set();
    this.roots.delete(root);
    this.roots.set(root, members.add(member));
    this.latestRoot = root;
  }

  private dropRootsOf(isDropped: (member: string) => boolean): void {
    for (const [root, members] of this.roots) {
      for (const member of members) if (isDropped(member)) members.delete(member);
      if (members.size === 0) this.roots.delete(root);
    }
    if (!this.roots.has(this.latestRoot ?? '')) this.latestRoot = undefined;
  }

  private rootClasses(): ClassDefinition[] {
    return [...this.roots.keys()].reverse().flatMap((root) => this.store.file(root)?.stored.classes ?? []);
  }

  /** What lies beside an open file or library is found too, after all else. */
  private allPlaces(): string[] {
    const neighbours = [...this.roots.keys()].reverse().map((root) => folderOf(storageOf(root)));
    return [...new Set([...this.places, ...neighbours])];
  }

  private findTopLevel(name: string): ClassDefinition | undefined {
    const opened = this.rootClasses().find((definition) => definition.name === name);
    if (opened && opened.range.file === this.latestRoot) return opened;
    const places = this.allPlaces();
    if (!this.searchPath.has(places, name)) return opened;
    const used = this.useOf(name);
    // What else happens to be open must not hide a file's neighbour, or the version that it asks for.
    if (
      opened &&
      (used?.version === undefined || compareVersions(versionOf(opened) ?? used.version, used.version) === 0)
    ) {
      const beside = this.latestRoot === undefined ? [] : [folderOf(storageOf(this.latestRoot))];
      return this.searchPath.find(beside, name, used?.version) ?? opened;
    }
    const definition = this.searchPath.find(places, name, used?.version) ?? opened;
    const found = definition && used?.version !== undefined ? versionOf(definition) : undefined;
    if (found !== undefined && used?.version !== undefined && !isSameMajorVersion(found, used.version)) {
      const message = `This is written for ${name} ${used.version}, but version ${found} is used: no closer one is installed. Names may have changed.`;
      this.store.report(warning('library-version', message, used.range));
    }
    return definition;
  }

  /** The latest open file decides which version of a library is wanted, and then the libraries in use. */
  private useOf(name: string): UsedLibrary | undefined {
    const latest = this.latestRoot === undefined ? [] : (this.store.file(this.latestRoot)?.stored.classes ?? []);
    for (const user of [...latest, ...this.resolved.values()]) {
      const used = user && user.name !== name ? usedLibraries(user).get(name) : undefined;
      if (used) return used;
    }
    return undefined;
  }

  private folderOfPackage(definition: ClassDefinition): PackageFolder | undefined {
    const { file } = definition.range;
    if (!file.endsWith(PACKAGE_FILE) || nameOf(file) !== PACKAGE_FILE) return undefined;
    if (this.store.file(file)?.stored.classes[0] !== definition) return undefined;
    let folder = this.folders.get(file);
    if (!folder) this.folders.set(file, (folder = new PackageFolder(this.store, folderOf(file))));
    return folder;
  }
}
