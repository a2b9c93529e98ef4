// The entry of dist/server.cjs. The same bundle is the server's checker thread, which loads none of Langium.
import { isMainThread, parentPort, workerData } from 'node:worker_threads';

async function startServer(): Promise<void> {
  const { createConnection, ProposedFeatures } = await import('vscode-languageserver/node');
  const { LanguageServer } = await import('./language-server');
  if (!process.argv.some((argument) => /^--(stdio|node-ipc|socket|pipe)\b/.test(argument)))
    process.argv.push('--stdio');
  new LanguageServer(createConnection(ProposedFeatures.all)).listen();
}

if (isMainThread) void startServer();
else void import('./checker/check-queue').then(({ runChecker }) => runChecker(parentPort!, workerData));
