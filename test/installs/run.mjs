// Installs the package as a stranger would, from npm's tarball and from a git URL, and simulates an example with each.
// Both hold what is committed. npm builds a git dependency in a clone of its own, and so does the tarball here.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const scratch = mkdtempSync(join(tmpdir(), 'acausal-installs-'));
const gitUrl = `git+${pathToFileURL(process.cwd())}`;
const run = (cwd, command, ...options) =>
  execFileSync(command, options, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const npm = (cwd, ...options) => run(cwd, 'npm', ...options, '--no-audit', '--no-fund', '--loglevel=error');

function tryInstall(name, source) {
  const folder = join(scratch, `${name} à essayer`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  npm(folder, 'install', source);
  const acausal = (...options) =>
    JSON.parse(run(folder, join(folder, 'node_modules/.bin/acausal'), ...options, '--json'));
  const installed = join(folder, 'node_modules/acausal');

  const { result } = acausal('simulate', join(installed, 'examples/ControlledTank.mo'));
  assert.ok(Math.abs(result.values.level - 1.2) < 1e-3);
  acausal('simulate', join(installed, 'examples/Circuit.mo'), '--output', 'plot.html');
  assert.match(readFileSync(join(folder, 'plot.html'), 'utf8'), /capacitor\.v/);
  console.log(`ok  installed from ${name}`);
  const script = `require('acausal').load && console.log('loaded')`;
  assert.equal(run(folder, process.execPath, '-e', script).trim(), 'loaded');
}

try {
  tryInstall('a git URL', gitUrl);
  tryInstall('the tarball', join(scratch, npm(scratch, 'pack', gitUrl).trim().split('\n').at(-1)));
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
