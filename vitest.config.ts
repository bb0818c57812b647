import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Binaryen and PGlite take seconds to start, so each worker keeps its modules from one file to the next.
    isolate: false,
    maxWorkers: 2,
    globalSetup: 'test/support/worker-bundle.ts',
    setupFiles: 'test/support/bundled-workers.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
