import * as vscode from 'vscode';
import type { Location, Range } from '../server/protocol/lsp';
import type { SourcePlace } from '../server/protocol/results';
import { uriOf } from './settings';

export const toRange = ({ start, end }: Range): vscode.Range =>
  new vscode.Range(start.line, start.character, end.line, end.character);

export const rangeOfPlace = ({ line, column, endLine, endColumn }: SourcePlace): vscode.Range =>
  new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);

/** Where the file already shows, else among the text editors, so that it does not cover the view that asked. */
export async function showSource(uri: vscode.Uri, selection: vscode.Range): Promise<void> {
  const editors = vscode.window.visibleTextEditors.filter(({ viewColumn }) => viewColumn !== undefined);
  const editor = editors.find(({ document }) => document.uri.toString() === uri.toString()) ?? editors[0];
  await vscode.window.showTextDocument(uri, { viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One, selection });
}

export const showLocation = ({ uri, range }: Location): Promise<void> =>
  showSource(vscode.Uri.parse(uri), toRange(range));

export const showPlace = (place: SourcePlace): Promise<void> => showSource(uriOf(place.file), rangeOfPlace(place));
