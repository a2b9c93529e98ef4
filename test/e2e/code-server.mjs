// A real VS Code workbench: code-server from npm, kept in a cache folder outside the project.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';

const VERSION = '4.139.1';
const NODE_VERSION = '24.21.0';
const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'acausal', `code-server-${VERSION}`);
const NODE = join(CACHE, 'node_modules/node/bin/node');
const ENTRY = join(CACHE, 'node_modules/code-server/out/node/entry.js');

/** Without the settings of the npm that runs this script, which name this project. */
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);

export function installCodeServer() {
  const marker = join(CACHE, 'installed');
  if (existsSync(marker)) return;
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(join(CACHE, 'package.json'), '{ "private": true }');
  const npm = (cwd, options, env = environment) => execFileSync('npm', options, { cwd, env, stdio: 'inherit' });
  npm(CACHE, ['install', '--save-exact', '--ignore-scripts', `code-server@${VERSION}`, `node@${NODE_VERSION}`]);
  npm(CACHE, ['rebuild', 'node']);
  const onItsNode = { ...environment, PATH: dirname(NODE) + delimiter + process.env.PATH };
  for (const folder of ['lib/vscode', 'lib/vscode/extensions']) {
    npm(join(CACHE, 'node_modules/code-server', folder), ['install', '--omit=dev', '--ignore-scripts'], onItsNode);
  }
  writeFileSync(marker, '');
}

/** Everything that it stores goes into `home`. */
export async function startCodeServer({ home, vsix, settings, asksForTrust }) {
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: '{}' };
  const folders = ['--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];
  mkdirSync(join(home, 'data/User'), { recursive: true });
  writeFileSync(join(home, 'data/User/settings.json'), JSON.stringify(settings));
  execFileSync(NODE, [ENTRY, ...folders, '--install-extension', vsix], { env, stdio: 'pipe' });

  const quiet = ['--disable-telemetry', '--disable-update-check', '--disable-proxy'];
  const options = [
    '--bind-addr',
    '127.0.0.1:0',
    '--auth',
    'none',
    ...quiet,
    ...(asksForTrust ? [] : ['--disable-workspace-trust']),
  ];
  // In a group of its own, so that the extension host and the language server end with it.
  const server = spawn(NODE, [ENTRY, ...folders, ...options], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(server, 'exit');
  const kill = () =>
    void (server.exitCode === null && server.signalCode === null && process.kill(-server.pid, 'SIGKILL'));
  process.once('exit', kill);
  const url = await new Promise((resolve, reject) => {
    let output = '';
    server.stdout.on('data', (data) => {
      const [, address] = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec((output += data)) ?? [];
      if (address) resolve(address);
    });
    void exited.then(() => reject(new Error(`code-server has stopped:\n${output}`)));
  });
  const stop = async () => {
    kill();
    await exited;
  };
  return { url, stop };
}
