import { defineConfig } from 'vitest/config';

/** What `npm test` has no time for: the files that start many processes, or work on the largest tables. */
const SLOW = [
  'test/cli/process.test.ts',
  'test/docs/bench-commands.test.ts',
  'test/docs/manual.test.ts',
  'test/package/interface.test.ts',
  'test/property/execution.test.ts',
  'test/property/handover.test.ts',
  'test/property/stages.test.ts',
  'test/property/nested-tables.test.ts',
  'test/runtime/encoding-sinks.test.ts',
  'test/runtime/followers.test.ts',
  'test/sql/long-text.test.ts',
  'test/storage/internal/file/shared-syncs.test.ts',
  'test/tools/drizzle/drizzle.test.ts',
];

export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'slow' ? SLOW : ['test/**/*.test.ts'],
    exclude: mode === 'quick' ? SLOW : [],
    // Binaryen and PGlite take seconds to start, so each worker keeps its modules from one file to the next.
    isolate: false,
    maxWorkers: 2,
    globalSetup: 'test/support/worker-bundle.ts',
    setupFiles: ['test/support/bundled-workers.ts', 'test/support/no-rehearsal.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
