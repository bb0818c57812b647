import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** The package as `npm run build` leaves it, since that is what the executors are sent. */
export const builtLibrary = (): Promise<typeof import('../../runtime/index.ts')> =>
  import(pathToFileURL(resolve('dist/node/index.js')).href);
