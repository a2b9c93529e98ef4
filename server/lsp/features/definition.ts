// Go to definition and type definition, references and highlights.
import type { CancellationToken, DocumentHighlight, Location, LocationLink } from 'vscode-languageserver';
import { DocumentHighlightKind } from 'vscode-languageserver';
import type { SourceRange } from '../../../language/diagnostics';
import { attempt } from '../../../language/instance/navigation';
import { occurrenceAt } from '../names/occurrences';
import { findOccurrences, matchesIn, pause } from '../names/search';
import { classOf, declarationsOf, isMember, type Occurrence } from '../names/targets';
import { locationOf, type Source } from '../source';
import type { Workspace } from '../workspace';

function linkTo(source: Source, from: Occurrence, target: SourceRange | undefined): LocationLink[] {
  if (!target?.file) return [];
  const { uri, range } = locationOf(source.libraries, target);
  return [
    {
      originSelectionRange: source.rangeAt(from.range),
      targetUri: uri,
      targetRange: range,
      targetSelectionRange: range,
    },
  ];
}

/** The declaration in force; from a redeclaration, the one that it replaces. */
export function definitionAt(source: Source, offset: number): LocationLink[] {
  const occurrence = occurrenceAt(source, offset);
  if (!occurrence) return [];
  const { file, start } = occurrence.range;
  const declarations = declarationsOf(occurrence.target);
  const own = declarations.findIndex((range) => range.file === file && range.start === start);
  return linkTo(source, occurrence, own > 0 ? declarations[own - 1] : declarations.at(-1));
}

/** The class of a component or of an enumeration literal; for a short class, the class on its right. */
export function typeDefinitionAt(source: Source, offset: number): LocationLink[] {
  const occurrence = occurrenceAt(source, offset);
  if (!occurrence) return [];
  const { target } = occurrence;
  let type = target.kind === 'literal' ? target.type : isMember(target) ? classOf(target) : undefined;
  if (target.kind === 'class') type = attempt(() => target.base) ?? target;
  return linkTo(source, occurrence, type?.definition.nameRange);
}

export async function referencesAt(
  workspace: Workspace,
  source: Source,
  offset: number,
  includesDeclarations: boolean,
  token: CancellationToken,
): Promise<Location[]> {
  const wanted = occurrenceAt(source, offset);
  if (!wanted) return [];
  const found = (await findOccurrences(workspace, source, wanted, token)).flatMap((each) =>
    each.occurrences
      .filter(({ isDeclaration }) => includesDeclarations || !isDeclaration)
      .map(({ range }) => locationOf(each.source.libraries, range)),
  );
  const [origin] = declarationsOf(wanted.target);
  const isUnsearched = origin && !wanted.alias && origin.file !== source.file && workspace.isLibraryFile(origin.file);
  return includesDeclarations && isUnsearched ? [locationOf(source.libraries, origin), ...found] : found;
}

export async function highlightsAt(
  workspace: Workspace,
  source: Source,
  offset: number,
  token: CancellationToken,
): Promise<DocumentHighlight[]> {
  const { revision } = workspace;
  const wanted = occurrenceAt(source, offset);
  const highlights: DocumentHighlight[] = [];
  for (const found of wanted ? matchesIn(source, wanted) : []) {
    for (const { range, isDeclaration } of found) {
      highlights.push({
        range: source.rangeAt(range),
        kind: isDeclaration ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
      });
    }
    await pause(workspace, revision, token);
  }
  return highlights;
}
