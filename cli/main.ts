#!/usr/bin/env node
import { CommanderError } from 'commander';
import { describeFailure, UsageError } from './failures.ts';
import { createProgram } from './program.ts';

const FAILED = 1;
const WRONG_CALL = 2;

function report(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
  process.stderr.write(describeFailure(error));
  return error instanceof UsageError ? WRONG_CALL : FAILED;
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : report(error)));

try {
  const program = createProgram();
  if (process.argv.length > 2) await program.parseAsync();
  else program.outputHelp();
} catch (error) {
  process.exitCode = report(error);
}
