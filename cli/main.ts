#!/usr/bin/env node
import { reportFailure, run } from './run.ts';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  process.exit(error.code === 'EPIPE' ? 0 : reportFailure(error));
});

process.exitCode = await run(process.argv.slice(2));
