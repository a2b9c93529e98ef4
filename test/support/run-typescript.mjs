import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';

/** Bundles a TypeScript entry point into a temporary folder, and gives `use` the bundle's path. */
export async function withBundle(entry, use) {
  const folder = mkdtempSync(join(tmpdir(), 'acausal-bundle-'));
  try {
    const outfile = join(folder, 'bundle.cjs');
    await build({
      entryPoints: [entry],
      outfile,
      bundle: true,
      platform: 'node',
      mainFields: ['module', 'main'],
      logLevel: 'warning',
    });
    return await use(outfile);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
