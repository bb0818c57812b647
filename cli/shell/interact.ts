import { writeStandardOutput } from '../../runtime/platform/node/stdout.ts';
import { describeFailure } from '../failures.ts';
import { paint } from '../terminal/colours.ts';
import { complete } from './completion.ts';
import { DOT_COMMANDS } from './dot-commands.ts';
import { EntryReader } from './entries.ts';
import { asCommand } from './habits.ts';
import { History } from './history.ts';
import { Keyboard } from './keyboard.ts';
import { runEntry } from './run-entry.ts';
import type { ShellSession } from './session.ts';

/** Asks for entries and runs them, until the user leaves. A failure ends only the line that it is on. */
export async function interact(session: ShellSession): Promise<void> {
  session.say('End a statement with ";". Enter .help for commands, and Ctrl-D to leave.');
  const history = new History();
  const keyboard = new Keyboard();
  let reader = new EntryReader();
  try {
    while (!session.hasQuit) {
      const answer = await keyboard.ask({
        prompt: promptOf(session, reader),
        history: history.newestFirst,
        completer: (line) => complete(session.db, reader.pending, line),
      });
      if (answer.kind !== 'line') {
        await writeStandardOutput(answer.kind === 'end' ? '\n' : '^C\n');
        session.hasQuit = answer.kind === 'end';
        reader = new EntryReader();
        continue;
      }
      if (reader.pending && looksLikeCommand(answer.text)) {
        session.say('A statement is unfinished: end it with ";", or drop it with Ctrl-C.');
      }
      const entries = reader.read(answer.text);
      for (const entry of entries) history.add(entry);
      const { signal } = keyboard;
      try {
        for (const entry of entries) await runEntry(session, { ...entry, line: 1 }, signal);
      } catch (error) {
        if (signal.aborted) session.say('Cancelled.');
        else process.stderr.write(describeFailure(error));
        reader = new EntryReader();
      }
    }
  } finally {
    keyboard.close();
  }
}

/** Whether a line would be a command, if no statement were under way. */
const looksLikeCommand = (line: string): boolean => DOT_COMMANDS.has(asCommand(line).trim().split(/\s/)[0]);

function promptOf({ db }: ShellSession, { pending }: EntryReader): string {
  const name = db.inTransaction ? 'sinter*' : 'sinter';
  return `${pending ? paint('faint', `${'...'.padStart(name.length)}>`) : paint('strong', `${name}>`)} `;
}
