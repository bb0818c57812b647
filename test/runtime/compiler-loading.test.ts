import { expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../runtime/index.ts';

const COMPILER = '../../runtime/execution/compiled/engine.ts';

test('a statement that waits for the compiler heeds its signal, and the loading goes on', async () => {
  const controller = new AbortController();
  let finishLoading = (): void => {};
  const loading = new Promise<void>((resolve) => {
    finishLoading = resolve;
  });
  vi.doMock(COMPILER, async (original) => {
    controller.abort();
    await loading;
    return original();
  });
  onTestFinished(() => vi.doUnmock(COMPILER));

  const db = await Database.open(undefined, { mode: 'compiled' });
  await expect(db.query('SELECT 1', [], { signal: controller.signal })).rejects.toMatchObject({ code: 'CANCELLED' });
  finishLoading();
  expect((await db.query('SELECT 2')).rows()).toEqual([[2]]);
  await db.close();
});
