// The requests of server/protocol/lsp.ts.
import { LSPErrorCodes, ResponseError, type CancellationToken, type Connection } from 'vscode-languageserver';
import { DiagnosticError } from '../../language/diagnostics';
import { attempt } from '../../language/instance/navigation';
import type { ParamsOf, RequestName, ResultOf } from '../protocol/lsp';
import { MODEL_REQUESTS } from './checker/messages';
import { documentationPage } from './features/documentation';
import { graphicalAnnotationLines } from './features/folding';
import { classesAt, classOfReference, libraryChildren, summaryOf } from './features/library-tree';
import { fileOfUri } from './source';
import type { Workspace } from './workspace';

export function answerCustomRequests(connection: Connection, workspace: Workspace, reload: () => void): void {
  function on<Name extends RequestName>(
    name: Name,
    answer: (params: ParamsOf<Name>, token: CancellationToken) => ResultOf<Name> | Promise<ResultOf<Name>>,
  ): void {
    connection.onRequest(name, async (params: ParamsOf<Name>, token: CancellationToken) => {
      try {
        return await answer(params, token);
      } catch (thrown) {
        throw thrown instanceof DiagnosticError
          ? new ResponseError(LSPErrorCodes.RequestFailed, thrown.message)
          : thrown;
      }
    });
  }

  for (const name of MODEL_REQUESTS) on(name, (reference) => workspace.checker.request(name, reference));
  on('acausal/libraryChildren', ({ parent }, token) => libraryChildren(workspace, parent, token));
  on('acausal/findClass', (reference) => attempt(() => summaryOf(classOfReference(workspace, reference))) ?? null);
  on('acausal/documentation', (reference) => documentationPage(workspace, classOfReference(workspace, reference)));
  on('acausal/annotationLines', ({ uri }) => graphicalAnnotationLines(workspace.source(fileOfUri(uri))));
  on('acausal/classesAt', ({ uri, position }) => {
    const source = workspace.source(fileOfUri(uri));
    return classesAt(source, source.offsetAt(position));
  });
  on('acausal/reloadLibraries', () => {
    reload();
    return [...workspace.project.libraryPath];
  });
}
