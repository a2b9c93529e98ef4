// Langium's services, which keep the text documents, announce the capabilities and route the requests. Its own way of
// building documents is switched off: that parses a whole workspace at the start, and links names without instances.
import {
  DefaultDocumentBuilder,
  DefaultLangiumDocuments,
  DefaultServiceRegistry,
  DefaultWorkspaceManager,
} from 'langium';
import { EmptyFileSystem, inject, type LangiumDocument, type URI } from 'langium';
import { createDefaultModule, createDefaultSharedModule, DefaultLanguageServer } from 'langium/lsp';
import type { DocumentUpdateHandler, LangiumServices, LangiumSharedServices } from 'langium/lsp';
import {
  CancellationToken,
  type Connection,
  type InitializeParams,
  type InitializeResult,
} from 'vscode-languageserver';
import { ModelicaGeneratedModule, ModelicaGeneratedSharedModule } from '../../language/syntax/generated/module';
import { workspaceSymbols } from './features/symbols';
import { providersFor } from './providers';
import type { Workspace } from './workspace';

class LazyLanguageServer extends DefaultLanguageServer {
  protected override eagerLoadServices(): void {}

  /** The defaults would read every file of the workspace, and ask the client for settings that it sends by itself. */
  protected override fireInitializedOnDefaultServices(): void {}

  protected override buildInitializeResult(params: InitializeParams): InitializeResult {
    const { capabilities } = super.buildInitializeResult(params);
    const workspace = { workspaceFolders: { supported: true, changeNotifications: true } };
    return { serverInfo: { name: 'Acausal' }, capabilities: { ...capabilities, workspace } };
  }
}

/** Libraries are read on demand, so there is nothing to wait for. */
class OnDemandWorkspace extends DefaultWorkspaceManager {
  override get ready(): Promise<void> {
    return Promise.resolve();
  }
}

class OnDemandBuilder extends DefaultDocumentBuilder {
  override waitUntil(): Promise<never> {
    return Promise.resolve(undefined as never);
  }
}

/** A document is only a handle. Its classes are parsed one by one, when a feature asks `Workspace.source` for them. */
class DocumentHandles extends DefaultLangiumDocuments {
  override async getOrCreateDocument(uri: URI): Promise<LangiumDocument> {
    return this.langiumDocumentFactory.fromModel({ $type: 'StoredDefinition' }, uri);
  }
}

/** Untitled documents and study files are served too. */
class SingleLanguageRegistry extends DefaultServiceRegistry {
  override getServices(): LangiumServices {
    return this.all[0] as LangiumServices;
  }
}

export function createServices(
  connection: Connection,
  workspace: Workspace,
  updates: DocumentUpdateHandler,
): LangiumSharedServices {
  const shared: LangiumSharedServices = inject(
    createDefaultSharedModule({ connection, ...EmptyFileSystem }),
    ModelicaGeneratedSharedModule,
    {
      ServiceRegistry: () => new SingleLanguageRegistry(),
      workspace: {
        WorkspaceManager: () => new OnDemandWorkspace(shared),
        DocumentBuilder: () => new OnDemandBuilder(shared),
        LangiumDocuments: () => new DocumentHandles(shared),
      },
      lsp: {
        LanguageServer: () => new LazyLanguageServer(shared),
        DocumentUpdateHandler: () => updates,
        WorkspaceSymbolProvider: () => ({
          getSymbols: ({ query }: { query: string }, token = CancellationToken.None) =>
            workspaceSymbols(workspace, query, shared.lsp.FuzzyMatcher, token),
        }),
      },
    },
  );
  const language = inject(createDefaultModule({ shared }), ModelicaGeneratedModule, {
    lsp: () => providersFor(workspace),
  });
  shared.ServiceRegistry.register(language);
  return shared;
}
