import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Without isolation the parser is built once for each worker, not once for each file.
  test: { include: ['test/**/*.test.ts'], isolate: false, testTimeout: 120_000, hookTimeout: 120_000 },
});
