import { SemanticTokensBuilder, type CancellationToken, type SemanticTokens } from 'vscode-languageserver';
import { classesIn } from '../../../language/check/check-file';
import type { SourceRange } from '../../../language/diagnostics';
import type { ClassScope } from '../../../language/instance/environment';
import type { Restriction } from '../../../language/syntax/tree';
import { TOKEN_MODIFIERS, TOKEN_TYPES } from '../../protocol/lsp';
import { occurrencesIn, occurrencesInWithin, type NameFilter } from '../names/occurrences';
import { pause } from '../names/search';
import { primitiveOf, type Occurrence, type Target } from '../names/targets';
import { scopeOf, type Source } from '../source';
import type { Workspace } from '../workspace';

type TokenType = (typeof TOKEN_TYPES)[number];

const CLASS_TOKENS = new Map<Restriction, TokenType>([
  ['package', 'namespace'],
  ['operator', 'namespace'],
  ['function', 'function'],
  ['operator function', 'function'],
  ['record', 'struct'],
  ['operator record', 'struct'],
  ['connector', 'interface'],
  ['expandable connector', 'interface'],
  ['type', 'type'],
]);

export async function semanticTokens(
  workspace: Workspace,
  source: Source,
  token: CancellationToken,
  { start, end } = { start: 0, end: Infinity },
): Promise<SemanticTokens> {
  const { revision } = workspace;
  const overlaps = (range: SourceRange): boolean => range.start < end && range.end > start;
  const filter: NameFilter = { wants: ({ range }) => overlaps(range), readsAnnotation: () => false };
  const found = [occurrencesInWithin(source.environment, source.stored, filter)];
  for (const definition of classesIn(source.stored.classes)) {
    const scope = overlaps(definition.range) ? scopeOf(source, definition) : undefined;
    if (scope) found.push(occurrencesIn(scope, filter));
    await pause(workspace, revision, token);
  }
  const builder = new SemanticTokensBuilder();
  for (const occurrence of found.flat().sort((a, b) => a.range.start - b.range.start)) {
    const { range, target, name } = occurrence;
    // These are keywords, and look like it.
    if (target.kind === 'builtin' && (name === 'der' || name === 'initial' || name === 'pure')) continue;
    const { line, character } = source.rangeAt(range).start;
    builder.push(
      line,
      character,
      range.end - range.start,
      TOKEN_TYPES.indexOf(typeOf(target)),
      modifiersOf(occurrence),
    );
  }
  return { data: builder.build().data };
}

function typeOfClass(scope: ClassScope): TokenType {
  const isEnumeration = scope.restriction === 'type' && primitiveOf(scope) === 'enumeration';
  return isEnumeration ? 'enum' : (CLASS_TOKENS.get(scope.restriction) ?? 'class');
}

function typeOf(target: Target): TokenType {
  switch (target.kind) {
    case 'class':
      return typeOfClass(target);
    case 'component':
      return target.variability === 'parameter' ? 'parameter' : target.owner.component ? 'property' : 'variable';
    case 'literal':
      return 'enumMember';
    case 'attribute':
      return 'property';
    case 'iterator':
      return 'variable';
    case 'builtin':
      return target.name === 'time' ? 'variable' : target.name === 'Connections' ? 'namespace' : 'function';
  }
}

function modifiersOf({ target, isDeclaration }: Occurrence): number {
  const holds: Record<(typeof TOKEN_MODIFIERS)[number], boolean> = {
    declaration: isDeclaration,
    readonly: target.kind === 'component' && (target.variability === 'constant' || target.variability === 'parameter'),
    abstract: target.kind === 'class' && target.definition.isPartial,
  };
  return TOKEN_MODIFIERS.reduce((bits, modifier, at) => bits | (Number(holds[modifier]) << at), 0);
}
