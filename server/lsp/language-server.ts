// Keeps the workspace in step with the client, and tells the client what is out of date.
import { startLanguageServer, type DocumentUpdateHandler } from 'langium/lsp';
import {
  CodeLensRefreshRequest,
  DidChangeWatchedFilesNotification,
  Emitter,
  FileChangeType,
  WatchKind,
} from 'vscode-languageserver';
import type {
  Connection,
  DidChangeWatchedFilesParams,
  Disposable,
  FileEvent,
  InitializeParams,
} from 'vscode-languageserver';
import { isSkippedFolder } from '../../language/library/find-libraries';
import { nameOf } from '../../language/library/paths';
import { isFolder } from '../project/node-file-system';
import { LIBRARIES_CHANGED, WATCHED_FILES, type ServerSettings } from '../protocol/lsp';
import { Checker, type CheckListener } from './checker/checker';
import type { Report } from './checker/messages';
import { answerCustomRequests } from './custom-requests';
import { Publisher } from './publisher';
import { createServices } from './services';
import { fileOfUri, uriOfFile } from './source';
import { Workspace } from './workspace';

/** Changes come in bursts, as when a branch is checked out. */
const TREE_REFRESH_MS = 300;

export class LanguageServer implements CheckListener {
  private readonly workspace: Workspace;
  private readonly publisher: Publisher;
  private watchers?: Promise<Disposable | undefined>;
  private treeTimer?: NodeJS.Timeout;

  constructor(
    private readonly connection: Connection,
    settings: ServerSettings,
  ) {
    this.workspace = new Workspace(new Checker(this), settings);
    this.publisher = new Publisher(connection, (uri) => this.workspace.versionOf(fileOfUri(uri)));
  }

  listen(): void {
    const { connection, workspace } = this;
    const watchedFiles = new Emitter<DidChangeWatchedFilesParams>();
    const updates: DocumentUpdateHandler = {
      didChangeContent: ({ document }) => workspace.setDocument(document),
      didCloseDocument: ({ document }) => {
        workspace.closeDocument(document.uri);
        this.publisher.publish(fileOfUri(document.uri));
      },
      didChangeWatchedFiles: (params) => watchedFiles.fire(params),
      onWatchedFilesChange: watchedFiles.event,
    };
    watchedFiles.event(({ changes }) => this.changedOnDisk(changes));
    const services = createServices(connection, workspace, updates);
    services.lsp.LanguageServer.onInitialize((params) => this.initialize(params));
    services.lsp.LanguageServer.onInitialized(() => this.initialized());
    answerCustomRequests(connection, workspace, () => this.configure());
    startLanguageServer(services);
    connection.onDidChangeConfiguration(({ settings }) => this.configure(settings ?? undefined));
  }

  onReport(file: string, report: Report, before: Report | undefined): void {
    this.publisher.publish(file, report.findings);
    const lensesOf = ({ summaries }: Report): string => JSON.stringify([...summaries]);
    const isNews = before && before.stage !== 'syntax' && lensesOf(before) !== lensesOf(report);
    if (isNews && this.workspace.capabilities.workspace?.codeLens?.refreshSupport)
      this.ask(this.connection.sendRequest(CodeLensRefreshRequest.type));
  }

  onHints(): void {
    if (this.workspace.capabilities.workspace?.inlayHint?.refreshSupport)
      this.ask(this.connection.languages.inlayHint.refresh());
  }

  private initialize({ capabilities, initializationOptions, workspaceFolders, rootUri }: InitializeParams): void {
    this.workspace.capabilities = capabilities;
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    this.workspace.configure(initializationOptions ?? undefined, uris.map(fileOfUri));
  }

  private initialized(): void {
    this.watch();
    if (!this.workspace.capabilities.workspace?.workspaceFolders) return;
    this.connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      const kept = this.workspace.folders.filter((folder) => !removed.some(({ uri }) => fileOfUri(uri) === folder));
      this.configure(undefined, [...kept, ...added.map(({ uri }) => fileOfUri(uri))]);
    });
  }

  private configure(settings?: Partial<ServerSettings>, folders?: readonly string[]): void {
    this.workspace.configure(settings, folders);
    this.watch();
    this.onHints();
    this.librariesChanged();
  }

  private changedOnDisk(events: readonly FileEvent[]): void {
    // What has no extension, or ends in a version, may be a folder.
    const matters = (path: string): boolean =>
      /(\.mo|package\.order|\.units\.json)$/.test(path) ||
      (!this.isHidden(path) && (!/\.[a-z]{1,5}$/i.test(path) || isFolder(path)));
    const relevant = events
      .map(({ uri, type }) => ({ path: fileOfUri(uri), type }))
      .filter(({ path }) => matters(path));
    if (relevant.length === 0) return;
    const isNewLibrary = ({ path, type }: (typeof relevant)[number]): boolean =>
      type === FileChangeType.Created && (nameOf(path) === 'package.mo' || isFolder(path));
    if (relevant.some(isNewLibrary)) this.workspace.configure();
    else this.workspace.changedOnDisk(relevant.map(({ path }) => path));
    this.librariesChanged();
  }

  /** Such as what `git` writes in the workspace. */
  private isHidden(path: string): boolean {
    const folder = this.workspace.folders.find((each) => path.startsWith(each));
    return folder !== undefined && path.slice(folder.length).split(/[\\/]/).some(isSkippedFolder);
  }

  private librariesChanged(): void {
    clearTimeout(this.treeTimer);
    this.treeTimer = setTimeout(() => this.ask(this.connection.sendNotification(LIBRARIES_CHANGED)), TREE_REFRESH_MS);
    if (this.workspace.capabilities.workspace?.semanticTokens?.refreshSupport)
      this.ask(Promise.resolve(this.connection.languages.semanticTokens.refresh()));
  }

  /** A folder that is moved or deleted is reported by its own name alone, so all names are watched for that. */
  private watch(): void {
    const support = this.workspace.capabilities.workspace?.didChangeWatchedFiles;
    if (!support?.dynamicRegistration) return;
    const outside = support.relativePatternSupport ? this.workspace.libraryFolders.filter(isFolder) : [];
    const watchers = [
      { globPattern: WATCHED_FILES },
      { globPattern: '**/*', kind: WatchKind.Create | WatchKind.Delete },
      ...outside.map((folder) => ({ globPattern: { baseUri: uriOfFile(folder), pattern: '**/*' } })),
    ];
    void this.watchers?.then((registration) => registration?.dispose());
    this.watchers = this.connection.client
      .register(DidChangeWatchedFilesNotification.type, { watchers })
      .catch(() => undefined);
  }

  /** A client that declines a refresh is no reason to stop. */
  private ask(request: Promise<unknown>): void {
    request.catch((problem: unknown) => this.connection.console.warn(String(problem)));
  }
}
