import * as vscode from 'vscode';
import { DidChangeConfigurationNotification, LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { LANGUAGE_ID, LIBRARIES_CHANGED, STUDY_SUFFIX, WATCHED_FILES } from '../server/protocol/lsp';
import type { ParamsOf, RequestName, ResultOf } from '../server/protocol/lsp';
import { SECTION, serverSettings } from './settings';

export class LanguageServer {
  private readonly client: LanguageClient;
  private readonly librariesChanged = new vscode.EventEmitter<void>();
  readonly onLibrariesChanged = this.librariesChanged.event;

  constructor(context: vscode.ExtensionContext, outputChannel: vscode.OutputChannel) {
    const server = { module: context.asAbsolutePath('dist/server.cjs'), transport: TransportKind.stdio };
    const watcher = vscode.workspace.createFileSystemWatcher(WATCHED_FILES);
    this.client = new LanguageClient(SECTION, 'Modelica', server, {
      documentSelector: [
        { scheme: 'file', language: LANGUAGE_ID },
        { scheme: 'untitled', language: LANGUAGE_ID },
        { scheme: 'file', pattern: `**/*${STUDY_SUFFIX}` },
      ],
      initializationOptions: serverSettings,
      synchronize: { fileEvents: watcher },
      outputChannel,
    });
    context.subscriptions.push(
      watcher,
      this.librariesChanged,
      this.client.onNotification(LIBRARIES_CHANGED, () => this.librariesChanged.fire()),
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration(SECTION) && this.sendSettings(),
      ),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.sendSettings()),
    );
  }

  start(): Promise<void> {
    return this.client.start();
  }

  stop(): Promise<void> {
    return this.client.isRunning() ? this.client.stop() : Promise.resolve();
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
    this.librariesChanged.fire();
  }

  request<Name extends RequestName>(name: Name, params: ParamsOf<Name>): Promise<ResultOf<Name>> {
    return this.client.sendRequest(name, params);
  }

  private sendSettings(): Promise<void> {
    return this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: serverSettings() });
  }
}
