// The user's settings and unsaved texts, in the form that the server and the workers take.
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import * as vscode from 'vscode';
import { LANGUAGE_ID, STUDY_SUFFIX, type ServerSettings } from '../server/protocol/lsp';
import type { Sources } from '../server/protocol/panel';

export const SECTION = 'acausal';

export function setting<T>(name: string): T {
  return vscode.workspace.getConfiguration(SECTION).get<T>(name)!;
}

export function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? [])
    .filter(({ uri }) => uri.scheme === 'file')
    .map(({ uri }) => uri.fsPath);
}

/** Settings are typed by hand, so anything may stand where a list of texts belongs. */
const textsIn = (value: unknown): string[] => [value].flat().filter((entry) => typeof entry === 'string');

function libraryPaths(): string[] {
  const [base] = workspaceFolders();
  return textsIn(setting('libraryPaths')).flatMap((entry) => {
    const path = /^~([\\/]|$)/.test(entry) ? join(homedir(), entry.slice(1)) : entry.replace('${workspaceFolder}', '.');
    return isAbsolute(path) ? [path] : base === undefined ? [] : [resolve(base, path)];
  });
}

export function serverSettings(): ServerSettings {
  return {
    libraryPaths: libraryPaths(),
    units: setting('units.check'),
    convertUnits: setting('units.convert'),
    inlayHints: { values: setting('inlayHints.values'), units: setting('inlayHints.units') },
    trusted: vscode.workspace.isTrusted,
  };
}

/** The compiler names a file by its path, and a document without one by its URI. */
export function fileOf(uri: vscode.Uri): string {
  return uri.scheme === 'file' ? uri.fsPath : uri.toString();
}

export function uriOf(file: string): vscode.Uri {
  return isAbsolute(file) ? vscode.Uri.file(file) : vscode.Uri.parse(file);
}

export const isStudy = ({ uri }: vscode.TextDocument): boolean => uri.path.endsWith(STUDY_SUFFIX);

export function currentSources(): Sources {
  const { libraryPaths, units, convertUnits, trusted } = serverSettings();
  const roles = [setting<unknown>('roles')].flat().map(textsIn);
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) => document.languageId === LANGUAGE_ID && (document.isDirty || document.isUntitled),
  );
  return {
    options: { libraryPaths, workspaceFolders: workspaceFolders(), units, convertUnits, trusted, roles },
    unsaved: Object.fromEntries(unsaved.map((document) => [fileOf(document.uri), document.getText()])),
  };
}
