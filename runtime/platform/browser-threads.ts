import type { Threads, WorkerHandle } from './threads.ts';

/** A thread runs the engine's own script, which tells by this name what it is there for. */
export const THREAD_NAME = 'sinter-thread';

/** A host that forbids threads gives a worker that has already ended. */
function startWorker(): WorkerHandle {
  try {
    const worker = new Worker(location.href, { type: 'module', name: THREAD_NAME });
    const handle = {
      hasEnded: false,
      send: (message: unknown) => worker.postMessage(message),
      end: () => worker.terminate(),
    };
    worker.onerror = (event) => {
      // Left alone, the error would go on to the page as a failure of the whole engine.
      event.preventDefault();
      handle.hasEnded = true;
    };
    return handle;
  } catch {
    return { hasEnded: true, send() {}, end() {} };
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
