import * as flechette from '@uwdata/flechette';
import type { Platform } from '../platform.ts';
import { findFiles, outputFolder, spooled, writeDataFile } from './data.ts';
import { openFile } from './file.ts';
import { openTemporaryFile } from './temporary.ts';
import { browserThreads } from './threads.ts';

const { port1, port2 } = new MessageChannel();
const paused: (() => void)[] = [];
port1.onmessage = () => paused.shift()?.();

/** A timer would wait 4 ms, or far longer in a hidden tab. A message comes back at once. */
const pause = (): Promise<void> =>
  new Promise((resolve) => {
    paused.push(resolve);
    port2.postMessage(null);
  });

/** The host services of a browser's dedicated worker. Its files are those of the origin's private file system. */
export const hostPlatform: Platform = {
  openFile,
  openTemporaryFile,
  dataFiles: { find: findFiles, write: writeDataFile, folder: outputFolder },
  spool: spooled,
  threads: browserThreads,
  pause,
  arrowLibrary: () => flechette,
};
