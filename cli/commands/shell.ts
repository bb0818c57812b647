import { readScript } from '../script-file.ts';
import { interact } from '../shell/interact.ts';
import { runScript } from '../shell/run-entry.ts';
import { type ShellOptions, ShellSession } from '../shell/session.ts';
import { untilInterrupted } from '../terminal/interrupt.ts';

/** `sinter shell`: a prompt on a terminal. Piped input is a script, which stops at its first failure. */
export async function shell(options: ShellOptions): Promise<void> {
  const script = process.stdin.isTTY ? undefined : await readScript();
  const session = await ShellSession.open(options, script === undefined);
  try {
    await (script === undefined ? interact(session) : untilInterrupted((signal) => runScript(session, script, signal)));
  } finally {
    await session.close();
  }
}
