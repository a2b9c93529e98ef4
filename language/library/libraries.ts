import type { Diagnostic } from '../diagnostics';
import type { ClassDefinition, StoredDefinition } from '../syntax/tree';

/** The only way in which `language/` reaches files. */
export interface FileSystem {
  /** Undefined where there is no such file. */
  readFile(path: string): Uint8Array | undefined;
  /** Undefined where there is no such folder. */
  readFolder(path: string): readonly { readonly name: string; readonly isFolder: boolean }[] | undefined;
}

/** A line and a column, both from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Finds classes by the directory rules (specification 13.4), and reads a file only when a class in it is asked for. */
export interface Libraries {
  /** A top-level class: first among the files that `open` was given, then on the library path. */
  topLevel(name: string): ClassDefinition | undefined;
  topLevelNames(): readonly string[];
  /** A class in a file or folder of its own, beside the `package.mo` that defines `parent`. */
  storedChild(parent: ClassDefinition, name: string): ClassDefinition | undefined;
  /** The names that `storedChild` finds, in the order of `package.order`. Reads no `.mo` file. */
  storedChildNames(parent: ClassDefinition): readonly string[];
  /**
   * Parses a file whole and makes its classes, and the package that its `within` names, visible to `topLevel`.
   * `text` replaces what is on disk, for an unsaved document. Undefined where there is no such file.
   */
  open(file: string, text?: string): StoredDefinition | undefined;
  /** Drops what is remembered of a file or folder, including text given to `open`. */
  forget(path: string): void;
  /** Changes with every `open` of new text and every `forget`, so that caches know when to start again. */
  readonly revision: number;
  /** Whether the file was given to `open`: faults are reported in such files rather than inside libraries. */
  isOpen(file: string): boolean;
  /** The classes of any file, without opening it. They are the same objects that lookup finds. */
  outlineOf(file: string): StoredDefinition | undefined;
  textOf(file: string): string | undefined;
  positionOf(file: string, offset: number): Position;
  /** The path that a `modelica://` or `file://` URI names (specification 13.5). */
  resolveUri(uri: string): string | undefined;
  /** Warnings about untidy files and folders met so far. */
  readonly diagnostics: readonly Diagnostic[];
}
