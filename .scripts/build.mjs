// Bundles the entry points into dist/. With arguments, builds only the named bundles; --grammar builds none.
import { execFileSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { build } from 'esbuild';

const node = { platform: 'node', format: 'cjs', target: 'node20', mainFields: ['module', 'main'] };
const BUNDLES = {
  cli: { ...node, entryPoints: ['server/cli/main.ts'], outfile: 'dist/acausal.cjs' },
  lsp: { ...node, entryPoints: ['server/lsp/main.ts'], outfile: 'dist/server.cjs' },
  worker: { ...node, entryPoints: ['server/worker/main.ts'], outfile: 'dist/worker.cjs' },
  extension: { ...node, entryPoints: ['client/extension.ts'], outfile: 'dist/extension.cjs', external: ['vscode'] },
};

const modified = (file) => (existsSync(file) ? statSync(file).mtimeMs : 0);
if (modified('language/syntax/modelica.langium') > modified('language/syntax/generated/grammar.ts')) {
  const generate = ['generate', '--mode=production', '--file', 'language/syntax/langium-config.json'];
  execFileSync(process.execPath, ['node_modules/langium-cli/bin/langium.js', ...generate], { stdio: 'inherit' });
}

const named = process.argv.slice(2);
const wanted = named.length > 0 ? named.filter((name) => name !== '--grammar') : Object.keys(BUNDLES);
await Promise.all(
  wanted.map((name) => build({ bundle: true, sourcemap: true, logLevel: 'warning', ...BUNDLES[name] })),
);
