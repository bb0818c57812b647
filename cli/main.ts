#!/usr/bin/env node
import { ioError } from '../runtime/platform/node-errors.ts';
import { reportFailure, run } from './run.ts';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  process.exit(error.code === 'EPIPE' ? 0 : reportFailure(ioError('write', 'standard output', error)));
});

process.exitCode = await run(process.argv.slice(2));
