// Runs study files, each in a view of its own.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { messageOf, notify, type Remote } from '../server/protocol/channel';
import { formatNumber } from '../server/protocol/format-number';
import { STUDY_SUFFIX } from '../server/protocol/lsp';
import type { StudyHost, StudyOutcome, StudyStatus, StudyView, TaskListener } from '../server/protocol/tasks';
import { saveAs } from './file-dialogs';
import { showPlace } from './navigation';
import { currentSources, isStudy } from './settings';
import { withTaskThread, type TaskThread } from './tasks';
import { createPanel, loadPage } from './webview';

/** How long a study has to notice a cancel before its thread is ended. */
const GRACE_MILLISECONDS = 3000;

class StudyPanel {
  readonly panel: vscode.WebviewPanel;
  private readonly view: Remote<StudyView>;
  private readonly name: string;
  private running?: TaskThread;
  private finished?: StudyOutcome['finished'];

  constructor(
    private readonly uri: vscode.Uri,
    private readonly context: vscode.ExtensionContext,
    private readonly output: vscode.OutputChannel,
  ) {
    this.name = basename(uri.fsPath, STUDY_SUFFIX);
    this.panel = createPanel('acausal.study', `Study: ${this.name}`);
    const host: StudyHost = {
      opened: () => (this.finished ? this.view.showResult(this.finished) : this.run()),
      run: () => this.run(),
      cancel: () => this.cancel(),
      reveal: showPlace,
      exportAs: (format) => this.exportAs(format),
    };
    this.view = loadPage(this.panel, context.extensionUri, 'study', host);
    this.panel.onDidDispose(() => this.cancel());
  }

  /** A run that is under way goes on. */
  async run(): Promise<void> {
    if (this.running) return;
    const began = performance.now();
    const listener: TaskListener = {
      progressed: (progress) => this.show({ isRunning: true, progress }),
      printed: (text) => this.output.appendLine(text),
    };
    this.show({ isRunning: true, progress: { message: 'Translating' } });
    const { problems, finished } = await withTaskThread(this.context, listener, (thread) => this.runIn(thread));
    if (finished) notify(this.view.showResult((this.finished = finished)));
    const seconds = formatNumber((performance.now() - began) / 1000, 2);
    const message = finished ? `Finished in ${seconds} s` : problems.length > 0 ? 'Failed' : 'Cancelled';
    this.show({ progress: { message }, problems, isStale: !finished && !!this.finished });
  }

  cancel(): void {
    if (!this.running) return;
    Atomics.store(this.running.cancelFlag, 0, 1);
    setTimeout(this.running.end, GRACE_MILLISECONDS);
  }

  private async runIn(thread: TaskThread): Promise<StudyOutcome> {
    this.running = thread;
    try {
      const document = await vscode.workspace.openTextDocument(this.uri);
      return await thread.remote.runStudy({
        file: this.uri.fsPath,
        text: document.getText(),
        sources: currentSources(),
      });
    } catch (thrown) {
      const isCancelled = Atomics.load(thread.cancelFlag, 0) === 1;
      return { problems: isCancelled ? [] : [{ severity: 'error', code: 'internal', message: messageOf(thrown) }] };
    } finally {
      this.running = undefined;
    }
  }

  private show(status: Pick<StudyStatus, 'progress'> & Partial<StudyStatus>): void {
    notify(this.view.showStatus({ title: this.name, isRunning: false, problems: [], isStale: false, ...status }));
  }

  private async exportAs(format: string): Promise<void> {
    const { result } = this.finished!;
    // A Modelica file is named after its class, and a name with a dot is no class's.
    const name = format === 'mo' ? this.name : `${this.name}.result`;
    await saveAs(this.uri.fsPath, name, format, (file) =>
      withTaskThread(this.context, {}, ({ remote }) => remote.exportStudy({ result, file })),
    );
  }
}

/** The study in the editor, else one that the user picks from the workspace. */
async function chooseStudy(): Promise<vscode.Uri | undefined> {
  const active = vscode.window.activeTextEditor?.document;
  if (active && isStudy(active)) return active.uri;
  const files = await vscode.workspace.findFiles(`**/*${STUDY_SUFFIX}`);
  if (files.length === 0) throw new Error('The workspace has no study file. Make one with "Modelica: New Study".');
  const items = files
    .map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }))
    .sort((a, b) => a.label.localeCompare(b.label));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which study?' }))?.uri;
}

export class StudyPanels {
  private readonly open = new Map<string, StudyPanel>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly output: vscode.OutputChannel,
  ) {}

  /** A lens gives the file's URI as text, and a menu as an object. */
  async run(given?: string | vscode.Uri): Promise<void> {
    const uri = typeof given === 'string' ? vscode.Uri.parse(given) : (given ?? (await chooseStudy()));
    if (!uri) return;
    const existing = this.open.get(uri.fsPath);
    if (existing) {
      existing.panel.reveal(undefined, true);
      return existing.run();
    }
    const created = new StudyPanel(uri, this.context, this.output);
    this.open.set(uri.fsPath, created);
    created.panel.onDidDispose(() => this.open.delete(uri.fsPath));
  }

  cancelAll(): void {
    for (const panel of this.open.values()) panel.cancel();
  }
}
