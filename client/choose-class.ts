// Which class a command means.
import * as vscode from 'vscode';
import { LANGUAGE_ID, type ClassReference, type ClassSummary } from '../server/protocol/lsp';
import type { LanguageServer } from './language-server';

const isSource = (editor?: vscode.TextEditor): boolean =>
  editor?.document.languageId === LANGUAGE_ID && ['file', 'untitled'].includes(editor.document.uri.scheme);

/** While one of our views has the focus, it is the editor beside it. */
export function modelicaEditor(): vscode.TextEditor {
  const editor = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors].find(isSource);
  if (!editor) throw new Error('Open a Modelica file first.');
  return editor;
}

async function pick(candidates: readonly ClassSummary[]): Promise<ClassSummary | undefined> {
  const items = candidates
    .toSorted((a, b) => Number(b.isExample) - Number(a.isExample))
    .map((summary) => ({ label: summary.name, description: summary.description, summary }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which model?', matchOnDescription: true }))?.summary;
}

/**
 * A lens or the library tree gives the class, and otherwise it is the one at the cursor. `needs` says what the command
 * can work on. Undefined where the user declines to choose.
 */
export async function chooseClass(
  server: LanguageServer,
  given: unknown,
  needs: 'model' | 'class',
): Promise<Required<ClassReference> | undefined> {
  if (typeof given === 'object' && given !== null && 'name' in given) {
    const { name, uri } = given as ClassReference;
    const found = uri === undefined ? await server.request('acausal/findClass', { name }) : { name, uri };
    if (!found) throw new Error(`There is no class '${name}'.`);
    return { name: found.name, uri: found.uri };
  }
  const { document, selection } = modelicaEditor();
  const { line, character } = selection.active;
  const { enclosing, runnable } = await server.request('acausal/classesAt', {
    uri: document.uri.toString(),
    position: { line, character },
  });
  const atCursor = needs === 'class' ? enclosing[0] : enclosing.find(({ canSimulate }) => canSimulate);
  if (!atCursor && runnable.length === 0) {
    throw new Error(
      needs === 'class' ? 'Put the cursor in a class first.' : 'This file has no model or block that can be simulated.',
    );
  }
  const chosen = atCursor ?? (runnable.length === 1 ? runnable[0] : await pick(runnable));
  return chosen && { name: chosen.name, uri: chosen.uri };
}
