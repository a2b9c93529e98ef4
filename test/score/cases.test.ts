import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cases } from './cases.mjs';
import { corpus } from './product.mjs';

const TIMEOUT_SECONDS = 100;

for (const { name, judge } of cases({})) {
  const needsCorpus = readFileSync(join(import.meta.dirname, 'cases', name), 'utf8').includes('$CORPUS');
  test.skipIf(needsCorpus && !existsSync(join(corpus, 'msl-4.0.0')))(name, async () => {
    expect((await judge(TIMEOUT_SECONDS)).problem).toBeUndefined();
  });
}
