import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { HostedWorker, NO_WORKER, type Threads, type WorkerHandle } from './threads.ts';

/** A worker inherits the flags of its process, and refuses to start with one that is meant for `node --eval`. */
const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;

function startWorker(): WorkerHandle {
  try {
    const worker = new Worker(new URL('./node-worker.js', import.meta.url), { execArgv });
    const handle = new HostedWorker(
      (message) => worker.postMessage(message),
      () => void worker.terminate(),
    );
    worker.on('message', handle.answered).on('error', handle.ended).on('exit', handle.ended);
    worker.unref();
    return handle;
  } catch {
    return NO_WORKER;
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
