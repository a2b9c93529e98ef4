// Bundles the entry points into dist/. With names, builds only those bundles; --grammar alone builds none.
// --release also minifies and writes the API's type declarations.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

const flags = process.argv.slice(2).filter((argument) => argument.startsWith('--'));
const named = process.argv.slice(2).filter((argument) => !argument.startsWith('--'));
const isRelease = flags.includes('--release');
const common = { bundle: true, sourcemap: !isRelease, logLevel: 'warning' };
const node = {
  ...common,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  // Names stay, so that the stack of an internal error can be read.
  minifyWhitespace: isRelease,
  mainFields: ['module', 'main'],
  // A script that is compiled from a code cache has no module loader behind `import()`.
  supported: { 'dynamic-import': false },
};

const forNode = (entry, outfile, options) => () => build({ ...node, entryPoints: [entry], outfile, ...options });

/** Builds the bundle, and a small file under the name `launcher` that loads it through V8's code cache. */
const withLauncher = (entry, outfile, launcher) => async () => {
  await forNode(entry, outfile)();
  const hash = createHash('sha256').update(readFileSync(outfile)).digest('hex');
  await forNode('.scripts/launcher.mjs', launcher, {
    sourcemap: false,
    banner: { js: '#!/usr/bin/env node' },
    define: { BUNDLE_NAME: JSON.stringify(basename(outfile)), BUNDLE_HASH: JSON.stringify(hash) },
  })();
  chmodSync(launcher, 0o755);
};

/** Each gives a script and a style sheet. */
const forBrowser = (name) => () =>
  build({
    ...common,
    entryPoints: [`media/${name}/main.ts`],
    outfile: `dist/media/${name}.js`,
    target: 'chrome120',
    define: { global: 'globalThis' },
    // The report is embedded in files that users keep.
    ...((isRelease || name === 'report') && { minify: true, sourcemap: false }),
  });

const BUNDLES = {
  cli: withLauncher('server/cli/main.ts', 'dist/cli.cjs', 'dist/acausal.cjs'),
  lsp: forNode('server/lsp/main.ts', 'dist/server.cjs'),
  worker: forNode('server/worker/main.ts', 'dist/worker.cjs'),
  engine: forNode('server/worker/engine/main.ts', 'dist/engine.cjs'),
  tasks: forNode('server/worker/tasks/main.ts', 'dist/tasks.cjs'),
  api: forNode('server/api/index.ts', 'dist/api.cjs'),
  'sweep-worker': forNode('server/studies/sweep/sweep-worker.ts', 'dist/sweep-worker.cjs'),
  extension: forNode('client/extension.ts', 'dist/extension.cjs', { external: ['vscode'] }),
  panel: forBrowser('panel'),
  study: forBrowser('study'),
  inspector: forBrowser('inspector'),
  report: forBrowser('report'),
};

const run = (script, ...options) => execFileSync(process.execPath, [script, ...options], { stdio: 'inherit' });
const modified = (file) => (existsSync(file) ? statSync(file).mtimeMs : 0);

if (modified('language/syntax/modelica.langium') > modified('language/syntax/generated/grammar.ts')) {
  const configuration = 'language/syntax/langium-config.json';
  run('node_modules/langium-cli/bin/langium.js', 'generate', '--mode=production', '--file', configuration);
}
const parserSources = ['language/syntax/generated/grammar.ts', '.scripts/generate-parser.mjs'];
if (Math.max(...parserSources.map(modified)) > modified('language/syntax/generated/rules.ts')) {
  run('.scripts/generate-parser.mjs');
}

const unknown = named.find((name) => !(name in BUNDLES));
if (unknown) throw new Error(`There is no bundle '${unknown}'. Choose from ${Object.keys(BUNDLES).join(', ')}.`);
const wanted = named.length > 0 || flags.includes('--grammar') ? named : Object.keys(BUNDLES);
await Promise.all(wanted.map((name) => BUNDLES[name]()));
if (isRelease && wanted.includes('api')) run('.scripts/declare-api.mjs');
