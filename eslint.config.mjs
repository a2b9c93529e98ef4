import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports run down these lists and never up (docs/architecture.md).
const SERVER = [
  ['cli'],
  ['lsp', 'worker', 'api'],
  ['studies'],
  ['project'],
  ['simulation'],
  ['compiler'],
  ['numerics'],
  ['protocol'],
];
const LANGUAGE = [
  ['check'],
  ['balance', 'units'],
  ['flat'],
  ['instance'],
  ['evaluation'],
  ['typed'],
  ['library'],
  ['syntax'],
  ['graph'],
];

const folders = (names) => ({ regex: `^(\\.\\./)+(${names.join('|')})(/|$)`, message: 'Imports run down the layers.' });
const onlyProtocol = { regex: '^(\\.\\./)+(language|server/(?!protocol))', message: 'Only server/protocol is shared.' };
const noLsp = { regex: '^vscode(-language.*)?(/|$)', message: 'Only server/lsp speaks LSP.' };
const noNode = { regex: '^node:', message: 'language/ reaches files only through FileSystem.' };
const restrict = (files, patterns) => ({
  files: [`${files}/**`],
  rules: { 'no-restricted-imports': ['error', { patterns }] },
});

function layers(root, order, outside, extra) {
  return order.flatMap((names, depth) =>
    names.map((name) =>
      restrict(`${root}/${name}`, [folders([...outside, ...order.slice(0, depth).flat()]), ...extra(name)]),
    ),
  );
}

function serverRules(name) {
  if (name === 'lsp') return [];
  return name === 'numerics' || name === 'protocol' ? [noLsp, folders(['language'])] : [noLsp];
}

export default typescript.config(
  { ignores: ['dist', 'out', 'language/syntax/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] },
  },
  { files: ['test/e2e/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['{client,server,language,media}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  restrict('client', [onlyProtocol, folders(['media'])]),
  restrict('media', [onlyProtocol, folders(['client'])]),
  layers('server', SERVER, ['client', 'media'], serverRules),
  layers('language', LANGUAGE, ['client', 'media', 'server'], () => [noLsp, noNode]),
);
