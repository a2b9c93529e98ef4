// The server's state: settings, open documents, and the libraries that names are looked up in.
import { resolve } from 'node:path';
import { LSPErrorCodes, ResponseError, type ClientCapabilities } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { libraryFoldersIn } from '../../language/library/find-libraries';
import { isInside } from '../../language/library/paths';
import { Project } from '../project/project';
import { nodeFileSystem } from '../project/node-file-system';
import { STUDY_SUFFIX, type ServerSettings } from '../protocol/lsp';
import type { Checker } from './checker/checker';
import type { CheckerOptions } from './checker/messages';
import { ClassIndex } from './names/class-index';
import { fileOfUri, rangeOf, uriOfFile, type Source } from './source';

/** Ends a request whose text has changed under it. The client asks again if it still wants to know. */
export function outOfDate(): never {
  throw new ResponseError(LSPErrorCodes.ContentModified, 'A file has changed meanwhile. Try again.');
}

export class Workspace {
  capabilities: ClientCapabilities = {};
  folders: readonly string[] = [];
  /** Grows with every change, so that work done in slices can tell that its start is out of date. */
  revision = 0;
  readonly index = new ClassIndex(this);
  private readonly documents = new Map<string, TextDocument>();
  private lookup = new Project();
  /** The folders on the library path that are not the user's own. */
  libraryFolders: readonly string[] = [];
  private isStale = false;

  constructor(
    readonly checker: Checker,
    public settings: ServerSettings,
  ) {}

  /** Knows the unsaved text of every open document. */
  get project(): Project {
    if (this.isStale) this.openDocumentsIn(this.lookup);
    this.isStale = false;
    return this.lookup;
  }

  get openFiles(): string[] {
    return [...this.documents.keys()].filter((file) => !file.endsWith(STUDY_SUFFIX));
  }

  /** Starts afresh from what is on disk. Settings that are not given stay as they are. */
  configure(settings: Partial<ServerSettings> = {}, folders = this.folders): void {
    this.settings = { ...this.settings, ...settings };
    this.folders = folders;
    this.lookup = new Project(this.options);
    const own = new Set(folders.flatMap((folder) => libraryFoldersIn(nodeFileSystem, folder)));
    const named = new Set(this.options.libraryPaths);
    const isOwn = (folder: string): boolean => folders.includes(folder) || (own.has(folder) && !named.has(folder));
    this.libraryFolders = this.lookup.libraryPath.filter((folder) => !isOwn(folder));
    this.index.forgetAll();
    this.checker.configure(this.options);
    this.changed();
  }

  setDocument(document: TextDocument): void {
    const file = fileOfUri(document.uri);
    this.documents.delete(file);
    this.documents.set(file, document);
    this.index.forget(file);
    this.checker.setText(file, document.getText(), document.version);
    this.changed();
  }

  closeDocument(uri: string): void {
    const file = fileOfUri(uri);
    this.documents.delete(file);
    this.lookup.forget(file);
    this.index.forget(file);
    this.checker.close(file);
    this.changed();
  }

  changedOnDisk(paths: readonly string[]): void {
    for (const path of paths) {
      this.lookup.forget(path);
      this.index.forget(path);
    }
    this.checker.changedOnDisk(paths);
    this.changed();
  }

  versionOf(file: string): number | undefined {
    return this.documents.get(file)?.version;
  }

  unsavedText(file: string): string | undefined {
    return this.documents.get(file)?.getText();
  }

  /** Throws `DiagnosticError` where the file cannot be read. */
  source(file: string, project = this.project): Source {
    const stored = project.open(file, this.unsavedText(file));
    const { libraries, environment } = project;
    const text = libraries.textOf(file)!;
    const uri = uriOfFile(file);
    let document: TextDocument | undefined;
    return {
      uri,
      file,
      text,
      stored,
      libraries,
      environment,
      offsetAt: (position) => (document ??= TextDocument.create(uri, '', 0, text)).offsetAt(position),
      rangeAt: ({ start, end }) => rangeOf(libraries, { file, start, end }),
    };
  }

  /** For a search through many files, which would otherwise stay in memory. */
  temporaryProject(): Project {
    const project = new Project(this.options);
    this.openDocumentsIn(project);
    return project;
  }

  /** Whether the file is in a library that the user only uses. The nearest folder around it decides. */
  isLibraryFile(file: string): boolean {
    const nearest = (folders: readonly string[]): number =>
      Math.max(-1, ...folders.filter((folder) => isInside(file, folder)).map(({ length }) => length));
    return nearest(this.libraryFolders) > nearest(this.folders);
  }

  private get options(): CheckerOptions {
    const { units, convertUnits, trusted } = this.settings;
    // The round trip gives a Windows drive letter the case that documents have.
    const libraryPaths = this.settings.libraryPaths.map((path) =>
      fileOfUri(uriOfFile(resolve(this.folders[0] ?? '', path))),
    );
    return { libraryPaths, workspaceFolders: this.folders, units, convertUnits, trusted };
  }

  private openDocumentsIn(project: Project): void {
    for (const file of this.openFiles) project.open(file, this.unsavedText(file));
  }

  private changed(): void {
    this.revision++;
    this.isStale = true;
  }
}
