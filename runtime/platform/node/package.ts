import { readFileSync } from 'node:fs';
import { Worker, type WorkerOptions } from 'node:worker_threads';

/** What the Node build needs of its own files, beside its modules. */
export interface PackageFiles {
  read(name: string): Promise<Uint8Array<ArrayBuffer>>;
  /** Starts a thread on node-worker.ts, which has that name in the package and among the compiled sources alike. */
  newWorker(options: WorkerOptions): Worker;
}

/** A variable of each module that archive.ts loads. */
declare const ARCHIVE: PackageFiles | undefined;

const onDisk: PackageFiles = {
  // The thread pool would take several times as long, and the first query waits for this.
  read: async (name) => readFileSync(new URL(name, import.meta.url)),
  newWorker: (options) => new Worker(new URL('./node-worker.js', import.meta.url), options),
};

export const packageFiles: PackageFiles = typeof ARCHIVE === 'undefined' ? onDisk : ARCHIVE;

/**
 * Keeps the event loop alive while V8 compiles and instantiates WebAssembly. Node would otherwise take the program for
 * finished, and go on with it only once V8 has no work left in the background, such as optimising the very
 * code that has just been loaded.
 */
export function keepingLoopAlive<T>(compilation: Promise<T>): Promise<T> {
  const timer = setInterval(() => {}, 2 ** 30);
  return compilation.finally(() => clearInterval(timer));
}
