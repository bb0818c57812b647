import { CommanderError } from 'commander';
import { writeStandardOutput } from '../runtime/platform/node/stdout.ts';
import { describeFailure, UsageError } from './failures.ts';
import { createProgram } from './program.ts';

const FAILED = 1;
const WRONG_CALL = 2;

/** Runs `sinter` with these arguments, and gives its exit status. */
export async function run(args: readonly string[]): Promise<number> {
  // Commander cannot wait for a write, and so would not learn that it failed.
  let help = '';
  try {
    await createProgram((text) => {
      help += text;
    })
      .parseAsync(withCommand(args.map(shieldComment)), { from: 'user' })
      .finally(() => help && writeStandardOutput(help));
    return 0;
  } catch (error) {
    return reportFailure(error);
  }
}

/** SQL that starts with a comment would pass for an option. */
const shieldComment = (arg: string): string => (/^--(?:\s|[^=]*\n)/.test(arg) ? ` ${arg}` : arg);

/** Commander's own default command would also take a misspelt one, and so lose the suggestion. */
function withCommand(args: readonly string[]): readonly string[] {
  const [first] = args;
  if (first === undefined || /^--(?!help$|version$)/.test(first)) return ['shell', ...args];
  if (/\s/.test(first)) throw new UsageError('SQL follows a command: sinter query "SELECT …"');
  if (/[./]/.test(first)) {
    throw new UsageError(`open a database with sinter --db FILE, or read a data file with sinter query "FROM 'FILE'"`);
  }
  return args;
}

/** Explains a failure on standard error, and gives the exit status for it. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
  process.stderr.write(describeFailure(error));
  return error instanceof UsageError ? WRONG_CALL : FAILED;
}
