import { expect, test } from 'vitest';
import { Database, type QueryProgress } from '../../runtime/index.ts';

const ENDLESS = 'SELECT max(i % j) FROM generate_series(1, 1000000) a(i), generate_series(1, 10000) b(j)';

test.for(['compiled', 'interpreted'] as const)('a long %s query tells how far it has come', async (mode) => {
  const db = await Database.open();
  const stop = new AbortController();
  const seen: QueryProgress[] = [];
  const onQueryProgress = (progress: QueryProgress) => {
    if (progress.pipeline === 2 && progress.share && progress.share !== seen.at(-1)?.share) seen.push(progress);
    if (seen.length === 2) stop.abort();
  };
  const running = db.query(ENDLESS, [], { mode, signal: stop.signal, onQueryProgress });
  await expect(running).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(seen[0].pipelines).toBe(2);
  expect(seen[1].share).toBeGreaterThan(Number(seen[0].share));
  expect(seen[1].share).toBeLessThan(1);
  await db.close();
});
