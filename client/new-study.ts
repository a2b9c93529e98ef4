import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import * as vscode from 'vscode';
import { STUDY_SUFFIX } from '../server/protocol/lsp';
import type { ModelTarget } from '../server/protocol/panel';
import { STUDY_KINDS, type StudyKind } from '../server/protocol/study';
import { asFileName, folderFor } from './file-dialogs';
import { currentSources } from './settings';
import { withTaskThread } from './tasks';

const KINDS: Readonly<Record<StudyKind, [label: string, description: string]>> = {
  steady: ['Steady state', 'Where does it settle, and what size must this be?'],
  sweep: ['Sweep', 'What happens over a grid of values, or over random ones?'],
  sensitivity: ['Sensitivity', 'Which parameters matter most?'],
  linearize: ['Linearization', 'What are its poles and its frequency response?'],
  estimate: ['Estimation', 'Which parameters fit my measurements?'],
  optimize: ['Optimization', 'Which setting or control is best?'],
  surrogate: ['Surrogate', 'What quick block can stand in for this model?'],
};

function unusedFile(folder: string, stem: string): string {
  for (let number = 1; ; number++) {
    const file = join(folder, `${stem}${number > 1 ? `-${number}` : ''}${STUDY_SUFFIX}`);
    if (!existsSync(file)) return file;
  }
}

/** Writes a starting file beside the model, and opens it. */
export async function newStudy(context: vscode.ExtensionContext, target: ModelTarget): Promise<void> {
  if (!isAbsolute(target.file)) throw new Error('Save the model first: a study names its file.');
  const items = STUDY_KINDS.map((study) => ({ label: KINDS[study][0], description: KINDS[study][1], study }));
  const kind = (await vscode.window.showQuickPick(items, { placeHolder: `What kind of study of ${target.name}?` }))
    ?.study;
  if (!kind) return;
  const studyFile = unusedFile(folderFor(target.file), asFileName(`${target.name.split('.').at(-1)}-${kind}`));
  const text = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Window, title: `Reading ${target.name}` },
    () =>
      withTaskThread(context, {}, ({ remote }) =>
        remote.studyTemplate({ kind, target, studyFile, sources: currentSources() }),
      ),
  );
  await writeFile(studyFile, text, { flag: 'wx' });
  await vscode.window.showTextDocument(vscode.Uri.file(studyFile), { preview: false });
}
