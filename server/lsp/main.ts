// The entry of dist/server.cjs. The same bundle is the server's checker thread, which loads none of Langium.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, workerData } from 'node:worker_threads';
import { DEFAULT_SETTINGS, type ServerSettings } from '../protocol/lsp';

/** The options of `acausal lsp`. What the client sends replaces them. */
function settingsOfCommandLine(): ServerSettings {
  const options = {
    lib: { type: 'string', multiple: true },
    units: { type: 'string' },
    'convert-units': { type: 'boolean' },
  } as const;
  const { values } = parseArgs({ options, strict: false });
  return {
    ...DEFAULT_SETTINGS,
    libraryPaths: (values.lib ?? []).map((folder) => resolve(String(folder))),
    units: values.units === 'off' || values.units === 'strict' ? values.units : 'warn',
    convertUnits: values['convert-units'] === true,
  };
}

async function startServer(): Promise<void> {
  const { createConnection, ProposedFeatures } = await import('vscode-languageserver/node');
  const { LanguageServer } = await import('./language-server');
  if (!process.argv.some((argument) => /^--(stdio|node-ipc|socket|pipe)\b/.test(argument)))
    process.argv.push('--stdio');
  new LanguageServer(createConnection(ProposedFeatures.all), settingsOfCommandLine()).listen();
}

if (isMainThread) void startServer();
else void import('./checker/check-queue').then(({ runChecker }) => runChecker(parentPort!, workerData));
