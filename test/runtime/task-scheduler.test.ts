import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { LoadBalancer } from '../../runtime/execution/threads/load-balancer.ts';
import type { TaskContext } from '../../runtime/execution/threads/protocol.ts';
import { serve } from '../../runtime/execution/threads/serve.ts';
import { TASK_RUNNERS } from '../../runtime/execution/threads/task-kinds.ts';
import { TaskScheduler } from '../../runtime/execution/threads/task-scheduler.ts';
import type { WorkerListener } from '../../runtime/platform/threads.ts';

/** A kind of the test's own: one entry is all that the scheduler needs. */
Object.assign(TASK_RUNNERS, {
  square:
    async () =>
    async (n: number, { pause }: TaskContext) => {
      await new Promise((resolve) => setTimeout(resolve, 5));
      await pause();
      if (n < 0) throw new Error('negative');
      return n * n;
    },
});

/** A worker on this thread, which takes its messages only while it is not stalled. */
class FakeWorker {
  readonly inputs: unknown[] = [];
  isStalled = false;
  hasEnded = false;

  constructor(private readonly listener: WorkerListener) {}

  send(request): void {
    if (request.input !== undefined) this.inputs.push(request.input);
    if (!this.isStalled) void serve(structuredClone(request), this.listener.onMessage);
  }

  end(): void {
    this.hasEnded = true;
    this.listener.onEnd();
  }
}

function setUp(start = (listener: WorkerListener) => new FakeWorker(listener)) {
  const workers: FakeWorker[] = [];
  const scheduler = new TaskScheduler({
    cores: 4,
    startWorker: (listener) => workers[workers.push(start(listener)) - 1],
    later(milliseconds, action) {
      const timer = setTimeout(action, milliseconds);
      return () => clearTimeout(timer);
    },
  });
  return { scheduler, workers };
}

async function settled<T>(promises: Promise<T>[]): Promise<T[]> {
  await vi.advanceTimersByTimeAsync(3000);
  return Promise.all(promises);
}

const noPause = async () => {};

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('each task gets its own result', async () => {
  const group = setUp().scheduler.open('square', 1);
  expect(await settled([3, -1, undefined].map((n) => group.submit(group.workers[0], n)))).toEqual([
    { status: 'done', output: 9 },
    { status: 'failed', reason: 'Error: negative' },
    { status: 'ready' },
  ]);
});

test("closing a group cancels its running and waiting tasks, and no other group's", async () => {
  const { scheduler } = setUp();
  const [closed, other] = [scheduler.open('square', 1), scheduler.open('square', 1)];
  const [worker] = closed.workers;
  const running = [closed.submit(worker, 1), other.submit(worker, 2)];
  await vi.advanceTimersByTimeAsync(1);
  const waiting = closed.submit(worker, 3);
  closed.close();
  expect((await settled([...running, waiting])).map(({ status }) => status)).toEqual(['failed', 'done', 'failed']);
});

test("a dead worker's tasks are lost, and the next group gets another worker", async () => {
  const { scheduler, workers } = setUp();
  const group = scheduler.open('square', 1);
  const before = group.submit(group.workers[0], 1);
  workers[0].end();
  const next = scheduler.open('square', 1);
  const results = await settled([before, group.submit(group.workers[0], 2), next.submit(next.workers[0], 3)]);
  expect(results.map(({ status }) => status)).toEqual(['lost', 'lost', 'done']);
});

test('workers end once no group has been open for a while', async () => {
  const { scheduler, workers } = setUp();
  scheduler.open('square', 1).close();
  const long = scheduler.open('square', 1);
  await vi.advanceTimersByTimeAsync(60_000);
  expect(workers.map(({ hasEnded }) => hasEnded)).toEqual([false]);
  long.close();
  await vi.advanceTimersByTimeAsync(10_000);
  expect(workers.map(({ hasEnded }) => hasEnded)).toEqual([true]);
});

test('a balancer gives ready workers two tasks each, and the main thread the rest', async () => {
  const { scheduler, workers } = setUp();
  const balancer = new LoadBalancer(scheduler.open('square', 2), noPause);
  const early = balancer.submit(1);
  await vi.advanceTimersByTimeAsync(1);
  const outputs = [early, ...[2, 3, -4, 5, 6].map((n) => balancer.submit(n))].map((output) => output());
  expect(await settled(outputs)).toEqual([1, 4, 9, undefined, 25, 36]);
  expect(workers.map(({ inputs }) => inputs.length)).toEqual([2, 2]);
});

test('a balancer gives up on a worker that is held up', async () => {
  const { scheduler, workers } = setUp();
  const balancer = new LoadBalancer(scheduler.open('square', 1), noPause);
  await vi.advanceTimersByTimeAsync(1);
  workers[0].isStalled = true;
  expect(await settled([balancer.submit(2)()])).toEqual([undefined]);
});

test('where the host forbids threads, the main thread runs every task', async () => {
  const { scheduler } = setUp(() => {
    throw new Error('no threads here');
  });
  const balancer = new LoadBalancer(scheduler.open('square', 2), noPause);
  await vi.advanceTimersByTimeAsync(1);
  expect(await settled([2, 3].map((n) => balancer.submit(n)()))).toEqual([4, 9]);
});
