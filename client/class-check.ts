// "Check Model": flattens one class and lists what is wrong with it, wherever that lies.
import * as vscode from 'vscode';
import type { ClassReference, Problem } from '../server/protocol/lsp';
import { counted } from '../server/protocol/format-number';
import type { LanguageServer } from './language-server';
import { showLocation } from './navigation';
import { asNotice } from './notices';

function itemOf({ severity, message, location }: Problem): vscode.QuickPickItem & Pick<Problem, 'location'> {
  const place =
    location && `${vscode.workspace.asRelativePath(vscode.Uri.parse(location.uri))}:${location.range.start.line + 1}`;
  return { label: message.replace(/\$\(/g, '\\$&'), iconPath: new vscode.ThemeIcon(severity), detail: place, location };
}

export async function checkClass(server: LanguageServer, reference: ClassReference): Promise<void> {
  const progress = { location: vscode.ProgressLocation.Window, title: `Checking ${reference.name}` };
  const { summary, problems } = await vscode.window.withProgress(progress, () =>
    server.request('acausal/checkClass', reference),
  );
  const heading = `${reference.name}: ${summary.replace(/\.$/, '')}.`;
  if (problems.length === 0) return void vscode.window.showInformationMessage(asNotice(`${heading} No problems.`));
  const title = `${heading} ${counted(problems.length, 'problem')}.`;
  const chosen = await vscode.window.showQuickPick(problems.map(itemOf), { title, placeHolder: 'Go to a problem' });
  if (chosen?.location) await showLocation(chosen.location);
}
