import * as vscode from 'vscode';
import { notify } from '../server/protocol/channel';
import type { StudyProgress } from '../server/protocol/study';
import { chooseFile } from './file-dialogs';
import type { LanguageServer } from './language-server';
import { asNotice } from './notices';
import { setting } from './settings';
import { withTaskThread } from './tasks';

const DOWNLOAD = 'Download';
const CHOOSE = 'Choose a Zip File…';

/** Nothing is fetched before the user has seen from where, and agreed. */
async function askForSource({
  version,
  url,
  folder,
}: {
  version: string;
  url: string;
  folder: string;
}): Promise<string | undefined> {
  const mirror = setting<string>('standardLibraryUrl');
  const detail = `From: ${mirror || url}\nInto: ${folder}`;
  const question = `Install the Modelica Standard Library${mirror ? '' : ` ${version}`}?`;
  const answer = await vscode.window.showInformationMessage(question, { modal: true, detail }, DOWNLOAD, CHOOSE);
  if (answer === CHOOSE) return chooseFile('', 'Install Libraries from a Zip File', { 'Zip archives': ['zip'] });
  return answer && (mirror || url);
}

export function installStandardLibrary(context: vscode.ExtensionContext, server: LanguageServer): Promise<void> {
  let bar: vscode.Progress<{ message: string; increment: number }> | undefined;
  let percent = 0;
  const progressed = ({ message, done = 0, total = Infinity }: StudyProgress): void => {
    bar?.report({ message, increment: (100 * done) / total - percent });
    percent = (100 * done) / total;
  };
  return withTaskThread(context, { progressed }, async ({ remote }) => {
    const source = await askForSource(await remote.standardLibrary());
    if (!source) return;
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: 'Installing Modelica libraries',
      cancellable: true,
    };
    const libraries = await vscode.window.withProgress(options, (progress, token) => {
      bar = progress;
      token.onCancellationRequested(() => notify(remote.cancelInstall()));
      return remote.install(source);
    });
    if (libraries.length === 0) return;
    await server.request('acausal/reloadLibraries', {});
    void vscode.window.showInformationMessage(asNotice(`Installed ${libraries.join(', ')}.`));
  });
}
