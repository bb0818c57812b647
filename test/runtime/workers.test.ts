import { Worker } from 'node:worker_threads';
import { afterEach, expect, test, vi } from 'vitest';
import { Cancellation } from '../../runtime/execution/threads/cancellation.ts';
import { MorselQueue } from '../../runtime/execution/threads/morsel-queue.ts';
import { Database } from '../../runtime/index.ts';

afterEach(() => vi.restoreAllMocks());

const ENDLESS = 'SELECT sum(a.i * b.i % 7) FROM generate_series(1, 1000000000) AS a(i), generate_series(1, 50) AS b(i)';
const SHORT = 'SELECT sum(i) FROM generate_series(1, 1000000) AS s(i)';

async function expectUsableAndClose(db: Database): Promise<void> {
  expect((await db.query(SHORT)).rows()).toEqual([[500000500000]]);
  await db.close();
}

/** Starts a query that runs for minutes, and waits until a worker has run some of it. */
async function startOnWorker(db: Database, signal: AbortSignal) {
  const send = vi.spyOn(Worker.prototype, 'postMessage');
  const outcome = db.query(ENDLESS, [], { signal }).catch((error) => error.code);
  const cancellation = () => new Cancellation(send.mock.lastCall?.[0].cancellation);
  const queue = () => new MorselQueue(2, send.mock.lastCall?.[0].input.queue, cancellation());
  await vi.waitUntil(() => send.mock.lastCall && queue().isBusy(1), { timeout: 60_000, interval: 1 });
  return { outcome, worker: send.mock.contexts.at(-1) as Worker, queue, cancellation };
}

test('a worker that dies in a morsel fails only its query', async () => {
  const db = await Database.open(undefined, { threads: 2, mode: 'compiled' });
  const stop = new AbortController();
  const { outcome, worker, queue } = await startOnWorker(db, stop.signal);
  await worker.terminate();
  // A worker that ends between two morsels loses nothing, and the main thread carries on alone.
  const wasBusy = queue().isBusy(1);
  if (!wasBusy) stop.abort();
  expect(await outcome).toBe(wasBusy ? 'INTERNAL' : 'CANCELLED');
  await expectUsableAndClose(db);
});

test('a worker that throws in a morsel fails only its query, which tells why', async () => {
  const db = await Database.open(undefined, { threads: 2, mode: 'compiled' });
  const { postMessage } = Worker.prototype;
  vi.spyOn(Worker.prototype, 'postMessage').mockImplementationOnce(function (this: Worker, request) {
    postMessage.call(this, { ...request, input: { ...request.input, entries: [] } });
  });
  await expect(db.query(ENDLESS)).rejects.toMatchObject({
    code: 'INTERNAL',
    message: expect.stringMatching(/worker thread.*TypeError/),
  });
  await expectUsableAndClose(db);
});

test('cancelling does not wait for a worker that dies meanwhile', async () => {
  const db = await Database.open(undefined, { threads: 2, mode: 'compiled' });
  const stop = new AbortController();
  const { outcome, worker } = await startOnWorker(db, stop.signal);
  void worker.terminate();
  stop.abort();
  expect(await outcome).toBe('CANCELLED');
  await expectUsableAndClose(db);
});

test('cancelling waits for the workers, and frees what they used', async () => {
  const db = await Database.open(undefined, { threads: 2, mode: 'compiled' });
  const stop = new AbortController();
  const { outcome, cancellation } = await startOnWorker(db, stop.signal);
  stop.abort();
  expect(await outcome).toBe('CANCELLED');
  expect([cancellation().isRequested, db.memoryUsage().tableBytes]).toEqual([true, 0]);
  await db.close();
});

test('a load does again what a dead worker had in hand, and keeps its rows in order', async () => {
  const db = await Database.open(undefined, { threads: 2, mode: 'interpreted' });
  const numbers = Float64Array.from({ length: 25 * 65_536 }, (_, row) => row);
  const { postMessage } = Worker.prototype;
  let ended = false;
  vi.spyOn(Worker.prototype, 'postMessage').mockImplementation(function (this: Worker, message) {
    postMessage.call(this, message);
    if (!message.input) return;
    ended = true;
    void this.terminate();
  });
  // A worker takes tasks only once it has started.
  while (!ended) {
    await db.exec('DROP TABLE IF EXISTS t');
    await db.insert('t', { n: numbers });
  }
  expect((await db.query('SELECT n FROM t')).rows().findIndex(([n], row) => n !== row)).toBe(-1);
  expect((await db.query('SELECT count(*) FROM t')).rows()).toEqual([[numbers.length]]);
  await db.close();
});

test('groups that two threads both found are merged, however many calls that takes', async () => {
  const db = await Database.open(undefined, { threads: 2, mode: 'compiled' });
  await db.exec(
    'CREATE TABLE t AS SELECT (i % 200000)::BIGINT * 1000003 AS k FROM generate_series(1, 2000000) AS s(i)',
  );
  const sql = 'SELECT count(*), min(n), max(n) FROM (SELECT count(*) AS n FROM t GROUP BY k) AS counts';
  // The first run may be over before a worker has started.
  for (let run = 0; run < 3; run++) expect((await db.query(sql)).rows()).toEqual([[200000, 10, 10]]);
  await db.close();
});
