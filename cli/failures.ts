import { paint } from './terminal/colours.ts';
import { escapeControlsInLines } from './terminal/control-characters.ts';

/** The command was called wrongly, as opposed to a statement that failed. */
export class UsageError extends Error {}

/** The message of anything thrown. */
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** What standard error gets for a failure. Messages quote users' data, which must not reach a terminal raw. */
export function describeFailure(error: unknown): string {
  return `${paint('alarming', 'error:', process.stderr)} ${escapeControlsInLines(messageOf(error))}\n`;
}
