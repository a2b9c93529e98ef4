import { homedir } from 'node:os';
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import * as vscode from 'vscode';
import { workspaceFolders } from './settings';

const FORMATS: Readonly<Record<string, string>> = {
  csv: 'CSV',
  mat: 'MATLAB v4',
  png: 'PNG image',
  svg: 'SVG image',
  html: 'HTML report',
  json: 'JSON',
  mo: 'Modelica',
  'snapshot.json': 'Snapshot',
};

/** Beside the file, unless that would be inside a library. */
export function folderFor(file: string): string {
  const folders = workspaceFolders();
  const isOwn =
    isAbsolute(file) && (folders.length === 0 || vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file)));
  return isOwn ? dirname(file) : (folders[0] ?? homedir());
}

export const asFileName = (name: string): string =>
  name.replace(/[^\p{L}\p{N}._-]+/gu, '-').replace(/^[-.]+|-+$/g, '') || 'result';

/** Asks where to save, has `write` do it, and says so. */
export async function saveAs(
  beside: string,
  name: string,
  format: string,
  write: (file: string) => Promise<void>,
): Promise<void> {
  const chosen = await vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(join(folderFor(beside), `${asFileName(name)}.${format}`)),
    filters: { [FORMATS[format] ?? format]: [format.split('.').at(-1)!] },
  });
  if (!chosen) return;
  const file = extname(chosen.fsPath) ? chosen.fsPath : `${chosen.fsPath}.${format}`;
  await write(file);
  vscode.window.setStatusBarMessage(`$(check) Saved ${basename(file)}`, 8000);
}

export async function chooseFile(
  beside: string,
  title: string,
  filters: Record<string, string[]>,
): Promise<string | undefined> {
  const chosen = await vscode.window.showOpenDialog({ title, filters, defaultUri: vscode.Uri.file(folderFor(beside)) });
  return chosen?.[0].fsPath;
}
