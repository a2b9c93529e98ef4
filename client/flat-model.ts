// The flat model as a read-only document.
import * as vscode from 'vscode';
import type { ClassReference } from '../server/protocol/lsp';
import { asFileName } from './file-dialogs';
import type { LanguageServer } from './language-server';

const SCHEME = 'modelica-flat';

export class FlatModels implements vscode.TextDocumentContentProvider {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;

  constructor(
    private readonly server: LanguageServer,
    context: vscode.ExtensionContext,
  ) {
    context.subscriptions.push(this.changed, vscode.workspace.registerTextDocumentContentProvider(SCHEME, this));
  }

  /** Holds a text from `show` until the editor asks for it. */
  private readonly prepared = new Map<string, string>();

  async provideTextDocumentContent({ query }: vscode.Uri): Promise<string> {
    const text = this.prepared.get(query);
    this.prepared.delete(query);
    return text ?? this.server.request('acausal/flatModel', JSON.parse(query) as ClassReference);
  }

  /** The text is fetched first, so that a model with errors gives their message and not an empty editor. */
  async show(reference: ClassReference): Promise<void> {
    const query = JSON.stringify(reference);
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `${asFileName(reference.name)}.flat.mo`, query });
    const progress = { location: vscode.ProgressLocation.Window, title: `Flattening ${reference.name}` };
    this.prepared.set(
      query,
      await vscode.window.withProgress(progress, () => this.server.request('acausal/flatModel', reference)),
    );
    this.changed.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preview: true });
  }
}
