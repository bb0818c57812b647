import { pointingAtFaults } from '../terminal/caret.ts';
import { statusLine } from '../terminal/status-line.ts';
import { DOT_COMMANDS } from './dot-commands.ts';
import { EntryReader, type ShellEntry } from './entries.ts';
import type { ShellSession } from './session.ts';
import { runStatement } from './statement.ts';

/** Runs a script's entries, up to the first that fails. */
export async function runScript(session: ShellSession, script: string, signal: AbortSignal): Promise<void> {
  for (const entry of EntryReader.of(script)) {
    if (session.hasQuit) return;
    await runEntry(session, entry, signal);
  }
}

export async function runEntry(
  session: ShellSession,
  { kind, text, line }: ShellEntry,
  signal: AbortSignal,
): Promise<void> {
  signal.throwIfAborted();
  try {
    if (kind === 'command') await runCommand(session, text, signal);
    else await pointingAtFaults(text, () => runStatement(session, text, signal), line);
  } finally {
    statusLine.clear();
  }
}

/** A command's argument is the rest of its line. Quotes around it, and a semicolon after it, are dropped. */
async function runCommand(session: ShellSession, text: string, signal: AbortSignal): Promise<void> {
  const [, name, , argument = ''] = /^([^\s;]+)\s*(['"]?)(.*?)\2\s*;?$/s.exec(text) ?? [];
  const command = DOT_COMMANDS.get(name);
  if (!command) throw new Error(`unknown command "${name}"; .help lists the commands`);
  const { takes } = command;
  if (argument && !takes) throw new Error(`${name} takes no argument`);
  if (argument && typeof takes === 'object' && !takes.includes(argument)) {
    throw new Error(`${name} takes one of ${takes.join(', ')}, not "${argument}"`);
  }
  await command.run({ session, argument, signal, runScript: (script) => runScript(session, script, signal) });
}
