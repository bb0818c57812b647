import { HostedWorker, NO_WORKER, type Threads, type WorkerHandle } from './threads.ts';

/** A thread runs the engine's own script, which tells by this name what it is there for. */
export const THREAD_NAME = 'sinter-thread';

function startWorker(): WorkerHandle {
  try {
    const worker = new Worker(location.href, { type: 'module', name: THREAD_NAME });
    const handle = new HostedWorker(
      (message) => worker.postMessage(message),
      () => worker.terminate(),
    );
    worker.onmessage = ({ data }) => handle.answered(data);
    worker.onerror = (event) => {
      // Left alone, the error would go on to the page as a failure of the whole engine.
      event.preventDefault();
      handle.ended();
    };
    return handle;
  } catch {
    return NO_WORKER;
  }
}

export const browserThreads: Threads = {
  cores: crossOriginIsolated ? navigator.hardwareConcurrency : 1,
  startWorker,
  later(milliseconds, action) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
};
