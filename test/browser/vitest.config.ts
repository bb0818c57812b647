import { defineConfig } from 'vitest/config';

// These checks need Chromium and a built package, so `npm test` leaves them out.
export default defineConfig({
  test: { include: ['test/browser/*.check.ts'], maxWorkers: 1, testTimeout: 180_000, hookTimeout: 180_000 },
});
