// The extension's side of the simulation panel: it owns the worker, and does what needs the editor or a dialog.
import * as vscode from 'vscode';
import { notify, type Remote } from '../server/protocol/channel';
import { LANGUAGE_ID } from '../server/protocol/lsp';
import { VIEW_REQUESTS } from '../server/protocol/panel';
import type {
  ModelTarget,
  PanelHost,
  PanelView,
  SessionApi,
  SessionListener,
  ViewRequests,
} from '../server/protocol/panel';
import { chooseFile, saveAs } from './file-dialogs';
import { rangeOfPlace, showPlace, showSource } from './navigation';
import { currentSources, SECTION, setting, uriOf } from './settings';
import { startThread, type Thread } from './thread';
import { createPanel, loadPage } from './webview';

const VIEW_TYPE = 'acausal.simulation';
const RUN_ON_SAVE = 'simulation.runOnSave';

class SimulationPanel {
  readonly view: Remote<PanelView>;
  private thread: Thread<SessionApi>;

  constructor(
    readonly panel: vscode.WebviewPanel,
    readonly target: ModelTarget,
    private readonly context: vscode.ExtensionContext,
    private readonly output: vscode.OutputChannel,
  ) {
    this.thread = this.startSession();
    const forwarded = VIEW_REQUESTS.map((name) => [name, (argument: never) => this.session[name](argument)]);
    this.view = loadPage(panel, context.extensionUri, 'panel', {
      ...Object.fromEntries(forwarded),
      ...this.ownRequests(),
    });
    panel.onDidDispose(() => notify(this.thread.remote.close().finally(this.thread.end)));
  }

  get session(): Remote<SessionApi> {
    if (!this.thread.isAlive) this.thread = this.startSession();
    return this.thread.remote;
  }

  private startSession(): Thread<SessionApi> {
    const listener: SessionListener = {
      stateChanged: (state) => notify(this.view.stateChanged(state)),
      printed: (text) => this.output.appendLine(text),
    };
    return startThread(this.context.asAbsolutePath('dist/worker.cjs'), listener);
  }

  private ownRequests(): Remote<Omit<PanelHost, keyof ViewRequests>> {
    const { target } = this;
    const name = shortName(target);
    return {
      opened: async () => ({
        target,
        state: await this.session.state(),
        unitSystem: setting('simulation.unitSystem'),
        runsOnSave: setting(RUN_ON_SAVE),
      }),
      run: (request) => this.session.run({ target, sources: currentSources(), request }),
      reveal: showPlace,
      revealDeclaration: async (variable) => {
        const place = await this.session.declarationOf(variable);
        if (!place) throw new Error(`The model does not declare '${variable}'.`);
        await showPlace(place);
      },
      writeBack: (change) => this.writeBack(change),
      exportResult: ({ format, names }) =>
        saveAs(target.file, name, format, (file) => this.session.exportResult({ file, names })),
      exportPicture: (picture) =>
        saveAs(target.file, name, picture.format, (file) => this.session.exportPicture({ file, picture })),
      importResult: async () => {
        const file = await chooseFile(target.file, 'Overlay a Result', { Results: ['csv', 'mat', 'tsv', 'txt'] });
        if (file) await this.session.importResult(file);
      },
      writeSnapshot: ({ id, name }) =>
        saveAs(target.file, name, 'snapshot.json', (file) => this.session.writeSnapshot({ id, file })),
      readSnapshot: async () => {
        const file = await chooseFile(target.file, 'Open a Snapshot', { Snapshots: ['json'] });
        if (file) await this.session.readSnapshot(file);
      },
      setRunsOnSave: async (isOn) => {
        const configuration = vscode.workspace.getConfiguration(SECTION);
        await configuration.update(RUN_ON_SAVE, isOn, configuration.inspect(RUN_ON_SAVE)?.workspaceValue === undefined);
      },
    };
  }

  /** The edit is left unsaved and selected, so that the user sees it and can undo it. */
  private async writeBack(change: { name: string; text: string }): Promise<void> {
    const { place, text } = await this.session.editFor({ ...change, sources: currentSources() });
    const [uri, range] = [uriOf(place.file), rangeOfPlace(place)];
    const edit = new vscode.WorkspaceEdit();
    edit.replace(uri, range, text);
    if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`${place.file} cannot be edited.`);
    await showSource(uri, new vscode.Range(range.start, range.start.translate(0, text.length)));
  }
}

const shortName = ({ name }: ModelTarget): string => /('[^']*'|[^.]*)$/.exec(name)![0];

/** One panel for each model. */
export class SimulationPanels {
  private readonly open = new Set<SimulationPanel>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly output: vscode.OutputChannel,
  ) {
    context.subscriptions.push(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel, state?: { target?: ModelTarget }) =>
          state?.target ? this.adopt(panel, state.target) : void panel.dispose(),
      }),
      vscode.workspace.onDidSaveTextDocument(({ languageId }) => {
        if (languageId !== LANGUAGE_ID || !setting(RUN_ON_SAVE)) return;
        for (const { view, panel } of this.open) if (panel.visible) notify(view.runAgain());
      }),
    );
  }

  /** The panel that has the focus. */
  get activeTarget(): ModelTarget | undefined {
    return [...this.open].find(({ panel }) => panel.active)?.target;
  }

  simulate(target: ModelTarget): void {
    const existing = [...this.open].find(
      (each) => each.target.name === target.name && each.target.file === target.file,
    );
    if (!existing) return this.adopt(createPanel(VIEW_TYPE, shortName(target)), target);
    existing.panel.reveal(undefined, true);
    notify(existing.view.runAgain());
  }

  cancelAll(): void {
    for (const { session } of this.open) notify(session.cancel());
  }

  private adopt(panel: vscode.WebviewPanel, target: ModelTarget): void {
    const adopted = new SimulationPanel(panel, target, this.context, this.output);
    this.open.add(adopted);
    panel.onDidDispose(() => this.open.delete(adopted));
  }
}
