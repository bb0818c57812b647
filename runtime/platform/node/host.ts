import { AsyncLocalStorage } from 'node:async_hooks';
import { createRequire } from 'node:module';
import type { Platform } from '../platform.ts';
import { openFile, openTemporaryFile } from './file.ts';
import { outputFolder } from './output-folder.ts';
import { findFiles, spooled } from './read.ts';
import { nodeThreads } from './threads.ts';
import { writeDataFile } from './write.ts';

const callers = new AsyncLocalStorage<readonly object[]>();

/** The host services of Node.js. */
export const nodePlatform: Platform = {
  openFile,
  openTemporaryFile,
  dataFiles: { find: findFiles, write: writeDataFile, folder: outputFolder },
  spool: spooled,
  variables: process.env,
  threads: nodeThreads,
  callers: {
    run: (caller, work) => callers.run([...(callers.getStore() ?? []), caller], work),
    current: () => callers.getStore() ?? [],
  },
  requireFrom: createRequire,
  openDriver: async (...options) => new (await import('../../cluster/driver.ts')).Driver(nodePlatform, ...options),
  pause: () => new Promise((resolve) => setImmediate(resolve)),
  arrowLibrary: () => createRequire(import.meta.url)('@uwdata/flechette'),
};
