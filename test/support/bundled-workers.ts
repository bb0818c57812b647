import { Worker } from 'node:worker_threads';
import { inject } from 'vitest';
import { packageFiles } from '../../runtime/platform/node/package.ts';

// Worker threads run what `worker-bundle.ts` has built.
packageFiles.newWorker = (options) => new Worker(inject('workerBundle'), options);
