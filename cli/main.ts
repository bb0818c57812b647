import { ioError } from '../runtime/platform/node/errors.ts';
import { reportFailure, run } from './run.ts';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  process.exit(error.code === 'EPIPE' ? 0 : reportFailure(ioError('write', 'standard output', error)));
});

/** The build's cli.js awaits this, as a CommonJS module cannot. */
export const finished = run(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
