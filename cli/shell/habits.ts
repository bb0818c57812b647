import { DOT_COMMANDS } from './dot-commands.ts';

/** What people type for a command, out of habit from other shells. None is the start of a statement. */
const HABITS: ReadonlyMap<string, string> = new Map([
  ['exit', '.quit'],
  ['quit', '.quit'],
  ['.exit', '.quit'],
  ['\\q', '.quit'],
  ['help', '.help'],
  ['\\?', '.help'],
  ['\\d', '.tables'],
  ['\\dt', '.tables'],
]);

/** The dot command that a line stands for, or else the line. */
export const asCommand = (line: string): string => HABITS.get(line.trim().replace(/;$/, '').toLowerCase()) ?? line;

/** Whether a line would be a command, if no statement were under way. */
export const looksLikeCommand = (line: string): boolean => DOT_COMMANDS.has(asCommand(line).trim().split(/\s/)[0]);
