import { CommanderError } from 'commander';
import { describeFailure, UsageError } from './failures.ts';
import { createProgram } from './program.ts';

const FAILED = 1;
const WRONG_CALL = 2;

/** Runs `sinter` with these arguments, and gives its exit status. */
export async function run(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(withCommand(args), { from: 'user' });
    return 0;
  } catch (error) {
    return reportFailure(error);
  }
}

/** Commander's own default command would also take a misspelt one, and so lose the suggestion. */
function withCommand(args: readonly string[]): readonly string[] {
  return args.length === 0 || /^--(?!help$|version$)/.test(args[0]) ? ['shell', ...args] : args;
}

/** Explains a failure on standard error, and gives the exit status for it. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
  process.stderr.write(describeFailure(error));
  return error instanceof UsageError ? WRONG_CALL : FAILED;
}
