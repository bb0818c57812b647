import { setImmediate } from 'node:timers/promises';
import { writeStandardOutput } from '../../runtime/platform/node/stdout.ts';
import { escapeControlsInLines } from './control-characters.ts';

const BATCH_CHARACTERS = 1 << 16;

/** Writes lines to standard output in batches, no faster than its reader takes them. */
export async function printLines(lines: Iterable<string>, signal?: AbortSignal): Promise<void> {
  let batch = '';
  for (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < BATCH_CHARACTERS) continue;
    await print(batch);
    batch = '';
    // Writes to a terminal or a file do not wait, and Ctrl-C is heard only by the event loop.
    await setImmediate();
    signal?.throwIfAborted();
  }
  await print(batch);
}

/** Writes to standard output. A file or a pipe gets the data exactly; a terminal gets no control characters. */
export async function print(data: string | Uint8Array): Promise<void> {
  const safe = process.stdout.isTTY && typeof data === 'string' ? escapeControlsInLines(data) : data;
  await writeStandardOutput(safe);
}
