// Code lenses and inlay hints: both show what the checker has found.
import { InlayHintKind, type CodeLens, type InlayHint, type Range } from 'vscode-languageserver';
import { printName } from '../../../language/syntax/print';
import { nestedClassesOf } from '../../../language/syntax/scanned-class';
import type { ClassDefinition } from '../../../language/syntax/tree';
import { Commands, STUDY_SUFFIX, type ClassReference } from '../../protocol/lsp';
import { uriOfFile } from '../source';
import { outOfDate, type Workspace } from '../workspace';

export async function lensesOf(workspace: Workspace, file: string): Promise<CodeLens[]> {
  const uri = uriOfFile(file);
  if (file.endsWith(STUDY_SUFFIX)) {
    const start = { line: 0, character: 0 };
    return [
      { range: { start, end: start }, command: { title: 'Run Study', command: Commands.runStudy, arguments: [uri] } },
    ];
  }
  if (workspace.versionOf(file) === undefined) return [];
  const { summaries } = (await workspace.checker.reportOf(file)) ?? outOfDate();
  const source = workspace.source(file);
  const lensesIn = (definition: ClassDefinition, container: string): CodeLens[] => {
    const name = container ? `${container}.${definition.name}` : definition.name;
    const summary = summaries.get(definition.nameRange.start);
    const lens = (title: string, command: string): CodeLens => ({
      range: source.rangeAt(definition.nameRange),
      command: { title, command, arguments: [{ name, uri } satisfies ClassReference] },
    });
    return [
      ...(summary ? [lens(summary, Commands.showBalance)] : []),
      ...(summary && !definition.isPartial ? [lens('Simulate', Commands.simulate)] : []),
      ...nestedClassesOf(definition).flatMap((nested) => lensesIn(nested, name)),
    ];
  };
  const { classes, within } = source.stored;
  return classes.flatMap((definition) => lensesIn(definition, within ? printName(within) : ''));
}

export async function inlayHintsOf(workspace: Workspace, file: string, { start, end }: Range): Promise<InlayHint[]> {
  const { values, units } = workspace.settings.inlayHints;
  if (workspace.versionOf(file) === undefined || !(values || units)) return [];
  return ((await workspace.checker.hintsOf(file)) ?? outOfDate())
    .filter(
      ({ kind, position: { line } }) => (kind === 'value' ? values : units) && start.line <= line && line <= end.line,
    )
    .map(({ kind, text, position }) =>
      kind === 'value'
        ? { position, label: `= ${text}`, paddingLeft: true }
        : {
            position,
            label: `[${text}]`,
            kind: InlayHintKind.Type,
            paddingLeft: true,
            tooltip: 'The unit that the equations give',
          },
    );
}
