import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { workspaceFolders } from './settings';

const FIRST_EXAMPLE = 'BouncingBall.mo';

const exists = (uri: vscode.Uri): Thenable<boolean> =>
  vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );

/** Opens a copy, since an update of the extension replaces its folder. An earlier copy is left as it is. */
export async function openExamples(extension: vscode.Uri): Promise<void> {
  const chosen = await vscode.window.showOpenDialog({
    title: 'Where should the folder modelica-examples go?',
    openLabel: 'Copy Examples Here',
    canSelectFiles: false,
    canSelectFolders: true,
    defaultUri: vscode.Uri.file(workspaceFolders()[0] ?? homedir()),
  });
  if (!chosen) return;
  const copy = vscode.Uri.joinPath(chosen[0], 'modelica-examples');
  if (!(await exists(copy))) await vscode.workspace.fs.copy(vscode.Uri.joinPath(extension, 'examples'), copy);
  await vscode.window.showTextDocument(vscode.Uri.joinPath(copy, FIRST_EXAMPLE), { preview: false });
}
