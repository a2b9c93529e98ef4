// Finds the occurrences of one name in many files.
import { interruptAndCheck } from 'langium';
import type { CancellationToken } from 'vscode-languageserver';
import { classesIn } from '../../../language/check/check-file';
import type { SourceRange } from '../../../language/diagnostics';
import { attempt } from '../../../language/instance/navigation';
import { scopeOf, type Source } from '../source';
import { outOfDate, type Workspace } from '../workspace';
import { occurrencesIn, occurrencesInWithin, type NameFilter } from './occurrences';
import { identityOf, originOf, type Occurrence } from './targets';

export interface FileMatches {
  readonly source: Source;
  readonly occurrences: readonly Occurrence[];
}

/** Lets other requests in, and gives up if the workspace has changed since `revision`. */
export async function pause(workspace: Workspace, revision: number, token: CancellationToken): Promise<void> {
  await interruptAndCheck(token);
  if (workspace.revision !== revision) outOfDate();
}

/** Whether a text may hold the name as a word of its own. A quoted name may be written with other escapes. */
function mentionTest(name: string): (text: string) => boolean {
  const pattern = name.startsWith("'") ? /'/ : new RegExp(`\\b${name}\\b`);
  return (text) => pattern.test(text);
}

/** Yields after each class. */
export function* matchesIn(source: Source, wanted: Occurrence): Generator<Occurrence[]> {
  const identity = identityOf(wanted);
  const isMentioned = mentionTest(wanted.name);
  const mentions = ({ start, end }: SourceRange): boolean => isMentioned(source.text.slice(start, end));
  const filter: NameFilter = { wants: ({ name }) => name === wanted.name, readsAnnotation: mentions };
  const matching = (found: Occurrence[]): Occurrence[] => found.filter((each) => identityOf(each) === identity);
  yield matching(occurrencesInWithin(source.environment, source.stored, filter));
  for (const definition of classesIn(source.stored.classes)) {
    const scope = mentions(definition.range) ? scopeOf(source, definition) : undefined;
    if (scope) yield matching(occurrencesIn(scope, filter));
  }
}

/** The files that mention `name`, each with a lookup that lasts only as long as the search. */
async function* sourcesMentioning(
  workspace: Workspace,
  files: readonly string[],
  name: string,
  token: CancellationToken,
): AsyncGenerator<Source> {
  const { revision } = workspace;
  const project = workspace.temporaryProject();
  const isMentioned = mentionTest(name);
  for (const file of files) {
    await pause(workspace, revision, token);
    const source = isMentioned(workspace.index.textOf(file)) && attempt(() => workspace.source(file, project));
    if (source) yield source;
  }
}

/** In the user's files and in `start`. A file that mentions the name but has no occurrence is given too. */
export async function findOccurrences(
  workspace: Workspace,
  start: Source,
  wanted: Occurrence,
  token: CancellationToken,
): Promise<FileMatches[]> {
  const { revision } = workspace;
  const { target, name } = wanted;
  const isLocal = target.kind === 'iterator' || target.kind === 'builtin' || target.kind === 'attribute';
  const origin = originOf(wanted);
  // A rename must miss no file, even one whose creation the client has not reported.
  workspace.index.forgetListings();
  const files = new Set([
    start.file,
    ...(isLocal ? [] : await workspace.index.ownFiles(token, origin && [origin.file])),
  ]);
  const matches: FileMatches[] = [];
  for await (const source of sourcesMentioning(workspace, [...files], name, token)) {
    const byOffset = new Map<number, Occurrence>();
    for (const found of matchesIn(source, wanted)) {
      for (const occurrence of found) byOffset.set(occurrence.range.start, occurrence);
      await pause(workspace, revision, token);
    }
    matches.push({ source, occurrences: [...byOffset.values()].sort((a, b) => a.range.start - b.range.start) });
  }
  return matches;
}
