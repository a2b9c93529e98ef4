// From a fresh clone to a plot, and to VS Code with the extension.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { vsix } from './package.mjs';

const plot = resolve('out/BouncingBall.html');
mkdirSync('out', { recursive: true });
const simulate = ['dist/acausal.cjs', 'simulate', 'examples/BouncingBall.mo', '--output', plot];
execFileSync(process.execPath, simulate, { stdio: 'inherit' });

// On Windows `code` is a batch file, which only a shell can start.
const code = (...options) =>
  process.platform === 'win32'
    ? spawnSync(['code', ...options.map((option) => `"${option}"`)].join(' '), { shell: true, stdio: 'ignore' })
    : spawnSync('code', options, { stdio: 'ignore' });

console.log(`\nOpen the plot in a browser: ${plot}`);
// As an extension under development, it changes nothing in the user's own VS Code.
const window = [`--extensionDevelopmentPath=${resolve('.')}`, resolve('examples'), resolve('examples/BouncingBall.mo')];
if (code('--version').status === 0 && code(...window).status === 0) {
  console.log(`VS Code opens on the examples. To keep the extension: code --install-extension "${vsix}"`);
} else {
  console.log(
    `The command 'code' did not start VS Code. There, run "Extensions: Install from VSIX..." and choose ${vsix}`,
  );
}
