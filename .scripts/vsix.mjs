// Packs the built extension. The npm package holds other files and another README, so this one is laid out apart.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const CONTENTS = ['dist', 'examples', 'syntaxes', 'media/icons', 'media/walkthrough', 'LICENSE'];
const LEFT_OUT = /\.map$|^dist[\\/](cache|types|acausal\.cjs|cli\.cjs|api\.cjs)/;
const MAX_BYTES = 5e6;

/** Gives the path of the `.vsix`. */
export function packVsix(folder = '.') {
  const { scripts, devDependencies, bin, exports, types, files, ...manifest } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  const vsix = resolve(folder, `${manifest.name}-${manifest.version}.vsix`);
  const stage = mkdtempSync(join(tmpdir(), 'acausal-vsix-'));
  try {
    for (const path of CONTENTS)
      cpSync(path, join(stage, path), { recursive: true, filter: (file) => !LEFT_OUT.test(file) });
    cpSync('docs/marketplace.md', join(stage, 'README.md'));
    writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
    writeFileSync(join(stage, '.vscodeignore'), '');
    const options = ['package', '--no-dependencies', '--allow-missing-repository', '--out', vsix];
    execFileSync(process.execPath, [resolve('node_modules/@vscode/vsce/vsce'), ...options], { cwd: stage });
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
  const { size } = statSync(vsix);
  if (size >= MAX_BYTES) throw new Error(`${vsix} has ${size} bytes, and must stay under ${MAX_BYTES}.`);
  console.log(`Packed ${vsix} (${(size / 1e6).toFixed(1)} MB).`);
  return vsix;
}
