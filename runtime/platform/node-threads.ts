import { availableParallelism } from 'node:os';
import { packageFiles } from './node-package.ts';
import { HostedWorker, NO_WORKER, type Threads, type WorkerHandle } from './threads.ts';

/** A worker inherits the flags of its process, and refuses to start with one that is meant for `node --eval`. */
const execArgv = process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined;

function startWorker(): WorkerHandle {
  try {
    const worker = packageFiles.newWorker({ execArgv });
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
