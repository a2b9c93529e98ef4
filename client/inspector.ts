// The webviews that show one class: its balance, its equation structure or its documentation.
import * as vscode from 'vscode';
import { messageOf, notify, type Remote } from '../server/protocol/channel';
import type { Inspection, InspectorHost, InspectorView } from '../server/protocol/inspector';
import { LANGUAGE_ID, type ClassReference } from '../server/protocol/lsp';
import type { LanguageServer } from './language-server';
import { showLocation } from './navigation';
import { asNotice } from './notices';
import { createPanel, loadPage } from './webview';

const TITLES = { balance: 'Balance', structure: 'Structure', documentation: 'Documentation' } as const;
const REFRESH_MILLISECONDS = 500;

interface Visit {
  readonly reference: ClassReference;
  readonly anchor?: string;
}

/** One view of each kind. It follows edits for as long as it is visible. */
export class Inspector {
  private open?: { panel: vscode.WebviewPanel; view: Remote<InspectorView> };
  private history: Visit[] = [];
  private loads = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly kind: keyof typeof TITLES,
    private readonly server: LanguageServer,
    private readonly context: vscode.ExtensionContext,
  ) {
    context.subscriptions.push(
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.languageId === LANGUAGE_ID && contentChanges.length > 0) this.refreshSoon();
      }),
    );
  }

  show(reference: ClassReference): void {
    this.history = [{ reference }];
    if (!this.open) return this.create();
    this.open.panel.reveal(undefined, true);
    void this.load(true);
  }

  private create(): void {
    const panel = createPanel(`acausal.${this.kind}`, TITLES[this.kind]);
    const host: InspectorHost = {
      opened: () => this.load(true),
      reveal: showLocation,
      follow: (href) => this.follow(href),
      goBack: () => {
        if (this.history.length > 1) this.history.pop();
        return this.load(false);
      },
    };
    this.open = { panel, view: loadPage(panel, this.context.extensionUri, 'inspector', host) };
    panel.onDidChangeViewState(() => this.refreshSoon());
    panel.onDidDispose(() => (this.open = undefined));
  }

  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.open?.panel.visible && this.load(false), REFRESH_MILLISECONDS);
  }

  private async follow(href: string): Promise<void> {
    const [, name, anchor] = /^modelica:\/\/([^#]+)(?:#(.*))?$/i.exec(href) ?? [];
    if (name !== undefined) {
      this.history.push({ reference: { name: decodeURIComponent(name) }, anchor });
      await this.load(false);
    } else if (/^(https?|mailto):/i.test(href)) {
      await vscode.env.openExternal(vscode.Uri.parse(href));
    }
  }

  private async load(isNew: boolean): Promise<void> {
    const visit = this.history.at(-1)!;
    const { name } = visit.reference;
    const number = ++this.loads;
    const show = (inspection: Inspection): void => {
      if (!this.open || number !== this.loads) return;
      this.open.panel.title = `${TITLES[this.kind]}: ${name.split('.').at(-1)}`;
      notify(this.open.view.show(inspection));
    };
    if (isNew) show({ kind: 'notice', name, message: 'Working…', isFailure: false });
    try {
      show(await this.fetch(visit));
    } catch (thrown) {
      if (this.history.length === 1) return show({ kind: 'notice', name, message: messageOf(thrown), isFailure: true });
      // A broken link leaves the page that holds it on screen.
      this.history.pop();
      void vscode.window.showErrorMessage(asNotice(messageOf(thrown)));
    }
  }

  private async fetch({ reference, anchor }: Visit): Promise<Inspection> {
    const { kind, server } = this;
    if (kind === 'balance') return { kind, content: await server.request('acausal/balance', reference) };
    if (kind === 'structure') return { kind, content: await server.request('acausal/equationStructure', reference) };
    const content = await server.request('acausal/documentation', reference);
    return { kind, content, anchor, canGoBack: this.history.length > 1 };
  }
}
