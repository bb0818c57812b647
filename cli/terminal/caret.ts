import { maskUrls } from '../../ir/urls.ts';
import { SinterError } from '../../runtime/index.ts';
import { escapeControls } from './control-characters.ts';

/** How much of a long line is shown on each side of the fault. */
const CONTEXT = 60;

/** Runs work on some SQL. An error that names a place in it gains that line, with a caret under the place. */
export async function pointingAtFaults<T>(sql: string, work: () => Promise<T>, firstLine = 1): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SinterError) || error.position === undefined) throw error;
    throw new Error(`${error.message}\n${await excerpt(maskUrls(sql), error.position, firstLine)}`, { cause: error });
  }
}

async function excerpt(sql: string, position: number, firstLine: number): Promise<string> {
  const { default: stringWidth } = await import('string-width');
  // An error at the end of the input belongs after the last word, not on an empty line.
  const place = Math.min(position, sql.trimEnd().length);
  const lines = sql.slice(0, place).split('\n');
  const before = [...lines[lines.length - 1]];
  const after = [...sql.slice(place).split(/\r?\n/, 1)[0]];
  const left = `line ${firstLine + lines.length - 1}: ${before.length > CONTEXT ? '…' : ''}${shown(before.slice(-CONTEXT))}`;
  const right = `${shown(after.slice(0, CONTEXT))}${after.length > CONTEXT ? '…' : ''}`;
  return `${left}${right}\n${' '.repeat(stringWidth(left))}^`;
}

const shown = (characters: readonly string[]): string => escapeControls(characters.join('').replaceAll('\t', ' '));
