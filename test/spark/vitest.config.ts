import { defineConfig } from 'vitest/config';

// These checks need Spark and a built package, so `npm test` leaves them out.
export default defineConfig({
  test: { include: ['test/spark/*.check.ts'], maxWorkers: 1, testTimeout: 300_000, hookTimeout: 300_000 },
});
