import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Threads, WorkerHandle } from './threads.ts';

/** A worker inherits the flags of its process, and refuses to start with one that is meant for `node --eval`. */
const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;

/** A host that forbids threads gives a worker that has already ended. */
function startWorker(): WorkerHandle {
  try {
    const worker = new Worker(new URL('./node-worker.js', import.meta.url), { execArgv });
    const handle = {
      hasEnded: false,
      send: (message: unknown) => worker.postMessage(message),
      end: () => void worker.terminate(),
    };
    for (const event of ['error', 'exit']) worker.on(event, () => Object.assign(handle, { hasEnded: true }));
    worker.unref();
    return handle;
  } catch {
    return { hasEnded: true, send() {}, end() {} };
  }
}

export const nodeThreads: Threads = {
  cores: availableParallelism(),
  startWorker,
  later(milliseconds, action) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
};
