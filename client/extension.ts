import * as vscode from 'vscode';
import { messageOf } from '../server/protocol/channel';
import { Commands, type ClassReference, type ClassSummary } from '../server/protocol/lsp';
import type { ModelTarget } from '../server/protocol/panel';
import { chooseClass, modelicaEditor } from './choose-class';
import { checkClass } from './class-check';
import { openExamples } from './examples';
import { FlatModels } from './flat-model';
import { Inspector } from './inspector';
import { installStandardLibrary } from './install-library';
import { LanguageServer } from './language-server';
import { libraryTree, OPEN_CLASS } from './library-tree';
import { showLocation } from './navigation';
import { newStudy } from './new-study';
import { asNotice } from './notices';
import { fileOf } from './settings';
import { SimulationPanels } from './simulation-panel';
import { StudyPanels } from './study-panel';

let running: LanguageServer | undefined;

const targetOf = ({ name, uri }: Required<ClassReference>): ModelTarget => ({
  name,
  file: fileOf(vscode.Uri.parse(uri)),
});

async function foldAnnotations(server: LanguageServer): Promise<void> {
  const { document, viewColumn } = modelicaEditor();
  const selectionLines = await server.request('acausal/annotationLines', { uri: document.uri.toString() });
  await vscode.window.showTextDocument(document, viewColumn);
  // Without `levels`, a second call would fold the classes around the annotations.
  if (selectionLines.length > 0)
    await vscode.commands.executeCommand('editor.fold', { selectionLines, levels: 1, direction: 'down' });
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel('Modelica');
  const server = (running = new LanguageServer(context, output));
  const panels = new SimulationPanels(context, output);
  const studies = new StudyPanels(context, output);
  const flatModels = new FlatModels(server, context);

  const onClass =
    (needs: 'model' | 'class', act: (reference: Required<ClassReference>) => unknown) =>
    async (given: unknown): Promise<void> => {
      const reference = await chooseClass(server, given, needs);
      if (reference) await act(reference);
    };
  const inspect = (kind: 'balance' | 'structure' | 'documentation'): ((reference: ClassReference) => void) => {
    const inspector = new Inspector(kind, server, context);
    return (reference) => inspector.show(reference);
  };
  const simulateClass = onClass('model', (reference) => panels.simulate(targetOf(reference)));

  const commands: Record<string, (argument: never) => unknown> = {
    [Commands.simulate]: (given) =>
      !given && panels.activeTarget ? panels.simulate(panels.activeTarget) : simulateClass(given),
    [Commands.showBalance]: onClass('class', inspect('balance')),
    [Commands.showDocumentation]: onClass('class', inspect('documentation')),
    [OPEN_CLASS]: (summary: ClassSummary) => showLocation(summary),
    [Commands.runStudy]: (file) => studies.run(file),
    [Commands.installStandardLibrary]: () => installStandardLibrary(context, server),
    'acausal.newStudy': onClass('model', (reference) => newStudy(context, targetOf(reference))),
    'acausal.cancel': () => [panels, studies].forEach((each) => each.cancelAll()),
    'acausal.checkModel': onClass('class', (reference) => checkClass(server, reference)),
    'acausal.showEquationStructure': onClass('model', inspect('structure')),
    'acausal.showFlatModel': onClass('model', (reference) => flatModels.show(reference)),
    'acausal.foldAnnotations': () => foldAnnotations(server),
    'acausal.openExamples': () => openExamples(context.extensionUri),
    'acausal.reloadLibraries': () => server.request('acausal/reloadLibraries', {}),
    'acausal.restartServer': () => server.restart(),
  };
  const register = ([name, run]: [string, (argument: never) => unknown]): vscode.Disposable =>
    vscode.commands.registerCommand(name, async (argument) => {
      try {
        await run(argument as never);
      } catch (thrown) {
        void vscode.window.showErrorMessage(asNotice(messageOf(thrown)));
      }
    });

  context.subscriptions.push(
    output,
    ...Object.entries(commands).map(register),
    vscode.window.createTreeView('acausal.libraries', { treeDataProvider: libraryTree(server), showCollapseAll: true }),
  );
  await server.start();
}

export function deactivate(): Promise<void> | undefined {
  return running?.stop();
}
