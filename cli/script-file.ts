import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { messageOf, UsageError } from './failures.ts';

/** The text of a UTF-8 file, or with no file, of standard input. */
export async function readScript(file?: string): Promise<string> {
  try {
    const bytes = await (file === undefined ? buffer(process.stdin) : readFile(file));
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch (error) {
    // Node says "ENOENT: no such file or directory, open 'name'".
    const reason = messageOf(error).replace(/^E[A-Z]+: ([^,]+).*/s, '$1');
    throw new UsageError(`cannot read ${file ?? 'standard input'}: ${reason}`);
  }
}
