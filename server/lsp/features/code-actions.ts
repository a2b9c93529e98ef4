// Quick fixes: those that the diagnostics bring, and imports for names that exist elsewhere.
import {
  CodeActionKind,
  type CancellationToken,
  type CodeAction,
  type Range,
  type TextEdit,
} from 'vscode-languageserver';
import { attempt } from '../../../language/instance/navigation';
import { Scanner, lexemesOf } from '../../../language/syntax/scanner';
import { sentencesOf } from '../../../language/syntax/sentences';
import type { ClassDefinition } from '../../../language/syntax/tree';
import { Commands, STUDY_SUFFIX } from '../../protocol/lsp';
import type { Finding } from '../checker/messages';
import { resolvePath } from '../names/occurrences';
import { classesAround, frameAt, uriOfFile, type Source } from '../source';
import type { Workspace } from '../workspace';

const MAX_IMPORTS = 6;

export async function codeActionsAt(
  workspace: Workspace,
  file: string,
  range: Range,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const report = await workspace.checker.reportOf(file);
  const isBefore = (a: Range['end'], b: Range['start']): boolean =>
    a.line < b.line || (a.line === b.line && a.character < b.character);
  const isTouched = ({ uri, diagnostic }: Finding): boolean =>
    uri === uriOfFile(file) &&
    !isBefore(diagnostic.range.end, range.start) &&
    !isBefore(range.end, diagnostic.range.start);
  const actions: CodeAction[] = [];
  for (const { diagnostic, fixes } of report?.findings.filter(isTouched) ?? []) {
    const found: Pick<CodeAction, 'title' | 'edit' | 'command'>[] = [...fixes];
    if (diagnostic.code === 'missing-library') {
      const title = 'Install Modelica Standard Library';
      found.push({ title, command: { title, command: Commands.installStandardLibrary } });
    } else if (diagnostic.code === 'unresolved-name' && !file.endsWith(STUDY_SUFFIX)) {
      found.push(...(await importFixes(workspace, workspace.source(file), diagnostic.range, token)));
    }
    const isPreferred = found.length === 1;
    actions.push(
      ...found.map((action) => ({ ...action, kind: CodeActionKind.QuickFix, diagnostics: [diagnostic], isPreferred })),
    );
  }
  return actions;
}

async function importFixes(
  workspace: Workspace,
  source: Source,
  range: Range,
  token: CancellationToken,
): Promise<Pick<CodeAction, 'title' | 'edit'>[]> {
  const offset = source.offsetAt(range.start);
  const [name, ...rest] = dottedNameAt(source.text, offset);
  const user = classesAround(source, offset).find(({ content }) => content.kind === 'long');
  if (!user || name === undefined || source.text[offset - 1] === '.' || resolvePath(frameAt(source, offset), [name]))
    return [];

  const { environment } = source;
  const containers = (await workspace.index.allClasses(token))
    .filter((entry) => entry.name === name && !entry.isProtected)
    .map(({ container }) => container);
  const isImportable = (container: string): boolean => {
    const isPackage = container === '' || attempt(() => environment.findClass(container))?.restriction === 'package';
    const path = [...(container.match(/'(?:[^'\\]|\\.)*'|[^.]+/g) ?? []), name, ...rest];
    return isPackage && resolvePath(environment.topFrame, path) !== undefined;
  };
  return [...new Set([...containers, 'Modelica.Constants'])]
    .sort((a, b) => a.split('.').length - b.split('.').length)
    .slice(0, 10 * MAX_IMPORTS)
    .filter(isImportable)
    .slice(0, MAX_IMPORTS)
    .map((container) => {
      const clause = `import ${container ? `${container}.` : ''}${name};`;
      return { title: `Add '${clause}'`, edit: { changes: { [source.uri]: [insertionInto(source, user, clause)] } } };
    });
}

function dottedNameAt(text: string, offset: number): string[] {
  const scanner = new Scanner(text, offset);
  const parts: string[] = [];
  while (scanner.next() === 'IDENT') {
    parts.push(scanner.image);
    if (scanner.next() !== '.') break;
  }
  return parts;
}

/** After the class's header and the imports that follow it. */
function insertionInto(source: Source, { range }: ClassDefinition, clause: string): TextEdit {
  const { text } = source;
  const tokens = lexemesOf(text, range.start, range.end);
  const [header, ...body] = sentencesOf(tokens);
  const firstOther = body.findIndex(({ first }) => tokens[first].kind !== 'import');
  const { end } = tokens[(body[firstOther - 1] ?? header).last];
  const at = end + /^([ \t]*\/\/.*)?/.exec(text.slice(end, end + 1000))![0].length;
  const indent = /[ \t]*$/.exec(text.slice(Math.max(0, range.start - 200), range.start))![0];
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  return {
    range: source.rangeAt({ start: at, end: at }),
    newText: `${lineEnd}${indent}${indent.includes('\t') ? '\t' : '  '}${clause}`,
  };
}
