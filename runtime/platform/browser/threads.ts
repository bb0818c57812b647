import { assets } from '../../browser/loader.ts';
import type { Threads, WorkerHandle, WorkerListener } from '../threads.ts';

/** A thread runs the engine's own script, which tells by this name what it is there for. The assets follow, as JSON. */
export const THREAD_NAME = 'sinter-thread ';

function startWorker({ onMessage, onEnd }: WorkerListener): WorkerHandle {
  const worker = new Worker(location.href, { type: 'module', name: THREAD_NAME + JSON.stringify(assets()) });
  worker.onmessage = ({ data }) => onMessage(data);
  worker.onerror = (event) => {
    // Left alone, the error would go on to the page as a failure of the whole engine.
    event.preventDefault();
    onEnd();
  };
  return { send: (message) => worker.postMessage(message), end: () => worker.terminate() };
}

export const browserThreads: Threads = {
  cores: crossOriginIsolated ? navigator.hardwareConcurrency : 1,
  startWorker,
  later(milliseconds, action) {
    const timer = setTimeout(action, milliseconds);
    return () => clearTimeout(timer);
  },
};
