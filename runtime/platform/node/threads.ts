import { availableParallelism } from 'node:os';
import type { Threads, WorkerHandle, WorkerListener } from '../threads.ts';
import { packageFiles } from './package.ts';

/** A worker inherits the flags of its process, and refuses to start with one that is meant for `node --eval`. */
const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;

function startWorker({ onMessage, onEnd }: WorkerListener): WorkerHandle {
  const worker = packageFiles.newWorker({ execArgv });
  worker.on('message', onMessage).on('error', onEnd).on('exit', onEnd);
  worker.unref();
  return { send: (message) => worker.postMessage(message), end: () => void worker.terminate() };
}

export const nodeThreads: Threads = {
  cores: availableParallelism(),
  startWorker,
  later(milliseconds, action) {
    const timer = setTimeout(action, milliseconds).unref();
    return () => clearTimeout(timer);
  },
};
