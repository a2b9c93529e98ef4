// Langium's LSP services for Modelica. Each hands its request to a feature, with the document's present text.
import type { LangiumDocument, MaybePromise } from 'langium';
import type { LangiumLSPServices, SemanticTokenProvider } from 'langium/lsp';
import { CancellationToken, type LocationLink, type Position } from 'vscode-languageserver';
import { STUDY_SUFFIX, TOKEN_MODIFIERS, TOKEN_TYPES } from '../protocol/lsp';
import { completionsAt } from './completion/complete';
import { codeActionsAt } from './features/code-actions';
import { definitionAt, highlightsAt, referencesAt, typeDefinitionAt } from './features/definition';
import { foldingRanges } from './features/folding';
import { formatSource } from './features/formatting';
import { hoverAt } from './features/hover';
import { inlayHintsOf, lensesOf } from './features/lenses';
import { prepareRename, renameAt } from './features/rename';
import { semanticTokens } from './features/semantic-tokens';
import { signatureAt } from './features/signature-help';
import { hierarchyItemsAt, subtypeItems, supertypeItems } from './features/type-hierarchy';
import { documentSymbols } from './features/symbols';
import { fileOfUri, type Source } from './source';
import type { Workspace } from './workspace';

type Provider<Params, Result> = (
  document: LangiumDocument,
  params: Params,
  token?: CancellationToken,
) => MaybePromise<Result>;

const fileOf = ({ uri }: LangiumDocument): string => fileOfUri(uri.toString());

export function providersFor(workspace: Workspace): LangiumLSPServices['lsp'] {
  /** A study file gets `otherwise`: the client sends it the same requests as a Modelica file. */
  function inSource<Params, Result, Empty>(
    otherwise: Empty,
    feature: (source: Source, params: Params, token: CancellationToken) => MaybePromise<Result>,
  ): Provider<Params, Result | Empty> {
    return (document, params, token = CancellationToken.None) =>
      fileOf(document).endsWith(STUDY_SUFFIX) ? otherwise : feature(workspace.source(fileOf(document)), params, token);
  }

  function atCursor<Params extends { position: Position }, Result>(
    feature: (source: Source, offset: number, params: Params, token: CancellationToken) => MaybePromise<Result>,
  ): Provider<Params, Result | undefined> {
    return inSource(undefined, (source, params: Params, token) =>
      feature(source, source.offsetAt(params.position), params, token),
    );
  }

  /** The protocol allows plain locations too, though Langium's interface does not name them. */
  function asClientTakes(request: 'definition' | 'typeDefinition', links: LocationLink[]): LocationLink[] {
    if (workspace.capabilities.textDocument?.[request]?.linkSupport) return links;
    return links.map(({ targetUri, targetRange }) => ({
      uri: targetUri,
      range: targetRange,
    })) as unknown as LocationLink[];
  }

  const allTokens = inSource({ data: [] }, (source, _, token) => semanticTokens(workspace, source, token));
  const numbered = (names: readonly string[], number: (at: number) => number): Record<string, number> =>
    Object.fromEntries(names.map((name, at) => [name, number(at)]));
  const tokenProvider: SemanticTokenProvider = {
    semanticHighlight: allTokens,
    semanticHighlightDelta: allTokens,
    semanticHighlightRange: inSource({ data: [] }, (source, { range }, token) =>
      semanticTokens(workspace, source, token, {
        start: source.offsetAt(range.start),
        end: source.offsetAt(range.end),
      }),
    ),
    tokenTypes: numbered(TOKEN_TYPES, (at) => at),
    tokenModifiers: numbered(TOKEN_MODIFIERS, (at) => 1 << at),
    semanticTokensOptions: {
      legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [...TOKEN_MODIFIERS] },
      full: { delta: false },
      range: true,
    },
  };

  return {
    CompletionProvider: {
      completionOptions: { triggerCharacters: ['.', '"'] },
      getCompletion: atCursor((source, offset, _, token) => completionsAt(workspace, source, offset, token)),
    },
    HoverProvider: {
      getHoverContent: atCursor((source, offset) => hoverAt(source, offset, workspace.checker.knownHints(source.file))),
    },
    SignatureHelp: {
      signatureHelpOptions: { triggerCharacters: ['(', ','] },
      provideSignatureHelp: atCursor(signatureAt),
    },
    DefinitionProvider: {
      getDefinition: atCursor((source, offset) => asClientTakes('definition', definitionAt(source, offset))),
    },
    TypeProvider: {
      getTypeDefinition: atCursor((source, offset) =>
        asClientTakes('typeDefinition', typeDefinitionAt(source, offset)),
      ),
    },
    ReferencesProvider: {
      findReferences: inSource([], (source, { position, context }, token) =>
        referencesAt(workspace, source, source.offsetAt(position), context.includeDeclaration, token),
      ),
    },
    DocumentHighlightProvider: {
      getDocumentHighlight: atCursor((source, offset, _, token) => highlightsAt(workspace, source, offset, token)),
    },
    RenameProvider: {
      prepareRename: atCursor((source, offset) => prepareRename(workspace, source, offset)),
      rename: atCursor((source, offset, { newName }, token) => renameAt(workspace, source, offset, newName, token)),
    },
    TypeHierarchyProvider: {
      prepareTypeHierarchy: atCursor(hierarchyItemsAt),
      supertypes: ({ item }) => supertypeItems(workspace, item),
      subtypes: ({ item }, token = CancellationToken.None) => subtypeItems(workspace, item, token),
    },
    DocumentSymbolProvider: {
      getSymbols: inSource([], (source, _, token) => documentSymbols(workspace, source, token)),
    },
    FoldingRangeProvider: { getFoldingRanges: inSource([], foldingRanges) },
    SemanticTokenProvider: tokenProvider,
    Formatter: {
      formatDocument: inSource([], (source, { options }) => formatSource(source, options)),
      formatDocumentRange: inSource([], (source, { options, range }) => formatSource(source, options, range)),
      formatDocumentOnType: () => [],
      formatOnTypeOptions: undefined,
    },
    CodeLensProvider: { provideCodeLens: (document) => lensesOf(workspace, fileOf(document)) },
    InlayHintProvider: { getInlayHints: (document, { range }) => inlayHintsOf(workspace, fileOf(document), range) },
    CodeActionProvider: {
      getCodeActions: (document, { range }, token = CancellationToken.None) =>
        codeActionsAt(workspace, fileOf(document), range, token),
    },
  };
}
