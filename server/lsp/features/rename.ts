// Rename across the user's files. Library files stay untouched.
import { existsSync } from 'node:fs';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import type { CancellationToken, Range, RenameFile, TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import { classesIn } from '../../../language/check/check-file';
import type { SourceRange } from '../../../language/diagnostics';
import type { ClassScope } from '../../../language/instance/environment';
import { attempt, frameOf } from '../../../language/instance/navigation';
import { ORDER_FILE, PACKAGE_FILE } from '../../../language/library/file-store';
import { folderOf, joinPath, nameOf } from '../../../language/library/paths';
import { promisedName, storageOf } from '../../../language/library/placement';
import { KEYWORDS } from '../../../language/syntax/scanner';
import { occurrenceAt, occurrencesIn } from '../names/occurrences';
import { findOccurrences, type FileMatches } from '../names/search';
import { classOf, elementOf, isMember, originOf, type Occurrence } from '../names/targets';
import { classesAround, rangeOf, scopeOf, uriOfFile, type Source } from '../source';
import type { Workspace } from '../workspace';

const NAME = /^([A-Za-z_]\w*|'([^'\\\r\n]|\\.)+')$/;
const RESERVED = new Set(['Real', 'Integer', 'Boolean', 'String', 'time']);

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function renamedAt(workspace: Workspace, source: Source, offset: number): Occurrence {
  const occurrence = occurrenceAt(source, offset) ?? refuse('There is no name here that can be renamed.');
  const origin = originOf(occurrence) ?? refuse(`'${occurrence.name}' is built in, so it cannot be renamed.`);
  if (workspace.isLibraryFile(origin.file))
    refuse(`'${occurrence.name}' is declared in a library, so it cannot be renamed.`);
  const { target } = occurrence;
  const sharedType = target.kind === 'component' && (target.isInner || target.isOuter) ? classOf(target) : undefined;
  if (sharedType && workspace.isLibraryFile(sharedType.definition.range.file)) {
    refuse(`The components of a library find '${occurrence.name}' by its name, so it cannot be renamed.`);
  }
  return occurrence;
}

export function prepareRename(workspace: Workspace, source: Source, offset: number): Range {
  return source.rangeAt(renamedAt(workspace, source, offset).range);
}

export async function renameAt(
  workspace: Workspace,
  source: Source,
  offset: number,
  newName: string,
  token: CancellationToken,
): Promise<WorkspaceEdit> {
  const renamed = renamedAt(workspace, source, offset);
  const { target, name, alias } = renamed;
  if (KEYWORDS.has(newName) || RESERVED.has(newName)) refuse(`'${newName}' is reserved in Modelica.`);
  if (!NAME.test(newName))
    refuse(`'${newName}' is no Modelica name: use letters, digits and underscores, and start with a letter.`);
  if (newName === name) return {};
  const owner =
    target.kind === 'literal'
      ? target.type
      : isMember(target) && !alias
        ? target.declarations[0].frame.scope
        : undefined;
  const isTaken = owner && (owner.enclosing ? elementOf(owner, newName) : source.environment.topLevel(newName));
  if (isTaken && isTaken.kind !== 'attribute')
    refuse(`There is already a '${newName}' in ${owner.qualifiedName || 'the top level'}.`);

  const edits = new Map<string, TextEdit[]>();
  const replace = ({ libraries }: Source, range: SourceRange): void => {
    if (workspace.isLibraryFile(range.file)) return;
    if (!edits.has(range.file)) edits.set(range.file, []);
    edits.get(range.file)!.push({ range: rangeOf(libraries, range), newText: newName });
  };
  for (const matches of await findOccurrences(workspace, source, renamed, token)) {
    refuseClashes(matches, newName);
    for (const { range } of matches.occurrences) replace(matches.source, range);
    if (target.kind === 'class' && !alias)
      for (const range of linksTo(target, matches.source)) replace(matches.source, range);
  }
  if (isMember(target) && owner) for (const range of orderEntries(owner, name)) replace(source, range);
  const changes = [...edits].map(([file, list]) => ({
    textDocument: { uri: uriOfFile(file), version: workspace.versionOf(file) ?? null },
    edits: list,
  }));
  // The edits name the files as they are now, so the move comes last.
  return { documentChanges: [...changes, ...(target.kind === 'class' && !alias ? moveOf(target, newName) : [])] };
}

/** Where a class uses the old name by itself, the new one must not mean something else there. */
function refuseClashes({ source, occurrences }: FileMatches, newName: string): void {
  const exposed = occurrences.filter(({ isUnqualified, isDeclaration }) => isUnqualified || isDeclaration);
  const users = new Set(
    exposed.filter(({ isUnqualified }) => isUnqualified).map(({ range }) => classesAround(source, range.start)[0]),
  );
  const filter = { wants: ({ name }: { name: string }) => name === newName, readsAnnotation: () => false };
  for (const definition of classesIn(source.stored.classes)) {
    const declares =
      definition.content.kind === 'long' &&
      definition.content.elements.some(
        (element) =>
          element.kind === 'component' && exposed.some(({ range }) => range.start === element.nameRange.start),
      );
    const scope = users.has(definition) || declares ? scopeOf(source, definition) : undefined;
    if (!scope) continue;
    const isDeclared = attempt(() => frameOf(scope).declares(newName));
    if (isDeclared || occurrencesIn(scope, filter).some(({ isUnqualified }) => isUnqualified)) {
      refuse(`'${newName}' already means something else in ${scope.qualifiedName}.`);
    }
  }
}

/** The class's name in `modelica://` links to it and to what it holds. */
function linksTo({ qualifiedName, name }: ClassScope, { file, text }: Source): SourceRange[] {
  return [...text.matchAll(/modelica:\/\/\/?([\w.]+)/gi)]
    .filter(([, path]) => `${path}.`.startsWith(`${qualifiedName}.`))
    .map(({ 0: link, 1: path, index }) => {
      const end = index + link.length - path.length + qualifiedName.length;
      return { file, start: end - name.length, end };
    });
}

function orderEntries({ definition, environment: { libraries } }: ClassScope, name: string): SourceRange[] {
  const { file: packageFile } = definition.range;
  if (nameOf(packageFile) !== PACKAGE_FILE || libraries.outlineOf(packageFile)?.classes[0] !== definition) return [];
  const file = joinPath(folderOf(packageFile), ORDER_FILE);
  return [...(libraries.textOf(file) ?? '').matchAll(/\S(.*\S)?/g)]
    .filter(([entry]) => entry === name)
    .map(({ index }) => ({ file, start: index, end: index + name.length }));
}

/** A file or folder that is named after the class follows it. */
function moveOf({ definition, environment: { libraries }, name }: ClassScope, newName: string): RenameFile[] {
  const { file } = definition.range;
  if (libraries.outlineOf(file)?.classes[0] !== definition || promisedName(file) !== name || !existsSync(file))
    return [];
  if (/[\\/:*?"<>|]/.test(newName))
    refuse(`'${name}' has a file of its own, and ${newName} cannot be the name of a file.`);
  const storage = storageOf(file);
  const moved = joinPath(folderOf(storage), newName + nameOf(storage).slice(name.length));
  if (newName.toLowerCase() !== name.toLowerCase() && existsSync(moved)) refuse(`${moved} exists already.`);
  return [{ kind: 'rename', oldUri: uriOfFile(storage), newUri: uriOfFile(moved) }];
}
