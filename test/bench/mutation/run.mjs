#!/usr/bin/env node
// Breaks the balance of models of the standard library, and sees what the checks mark (docs/checks.md).
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { corpus } from '../../score/product.mjs';
import { withBundle } from '../../support/run-typescript.mjs';

const { values } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, models: { type: 'string', default: '300' } },
});
await withBundle(join(import.meta.dirname, 'mutate.ts'), (bundle) => {
  const { measure } = createRequire(import.meta.url)(bundle);
  process.exitCode = measure(join(corpus, 'msl-4.1.0'), Number(values.seed), Number(values.models)) ? 0 : 1;
});
