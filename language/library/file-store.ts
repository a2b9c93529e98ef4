import type { Diagnostic } from '../diagnostics';
import type { FileSystem } from './libraries';
import { isInside } from './paths';
import { SourceFile } from './source-file';

export const PACKAGE_FILE = 'package.mo';
export const ORDER_FILE = 'package.order';

/** Remembers files and folder listings as they are read, and what is untidy about them. */
export class FileStore {
  private readonly files = new Map<string, SourceFile | undefined>();
  private readonly folders = new Map<string, ReadonlyMap<string, boolean>>();
  private readonly faults = new Map<string, Diagnostic>();

  constructor(private readonly fileSystem: FileSystem) {}

  get diagnostics(): Diagnostic[] {
    return [...this.faults.values()];
  }

  /** Keeps one of each, however often it is met. */
  report(diagnostic: Diagnostic): void {
    this.faults.set(`${diagnostic.range?.file}\n${diagnostic.message}`, diagnostic);
  }

  file(path: string): SourceFile | undefined {
    if (!this.files.has(path)) {
      const bytes = this.fileSystem.readFile(path);
      const file = bytes && SourceFile.fromBytes(path, bytes);
      this.files.set(path, file);
      for (const diagnostic of file?.diagnostics ?? []) this.report(diagnostic);
    }
    return this.files.get(path);
  }

  /** Puts `text` in place of what is on disk. True if that differs from what was read before. */
  setText(path: string, text: string): boolean {
    const before = this.file(path);
    if (before?.text === text) return false;
    this.dropFaults((file) => file === path);
    this.files.set(path, SourceFile.fromText(path, text, before?.encoding));
    return true;
  }

  /** The names in a folder, each with whether it is a folder. Empty where there is no such folder. */
  entries(folder: string): ReadonlyMap<string, boolean> {
    let entries = this.folders.get(folder);
    if (!entries) {
      const listed = folder === '' ? [] : (this.fileSystem.readFolder(folder) ?? []);
      entries = new Map(
        listed.map(({ name, isFolder }) => [name, isFolder] as const).sort(([a], [b]) => (a < b ? -1 : 1)),
      );
      this.folders.set(folder, entries);
    }
    return entries;
  }

  isPackage(folder: string): boolean {
    return this.entries(folder).get(PACKAGE_FILE) === false;
  }

  forget(path: string): void {
    for (const file of this.files.keys()) if (isInside(file, path)) this.files.delete(file);
    for (const folder of this.folders.keys())
      if (isInside(folder, path) || isInside(path, folder)) this.folders.delete(folder);
    this.dropFaults((file) => isInside(file, path) || file.endsWith(ORDER_FILE));
  }

  private dropFaults(isStale: (file: string) => boolean): void {
    for (const [key, { range }] of this.faults) if (!range || isStale(range.file)) this.faults.delete(key);
  }
}
