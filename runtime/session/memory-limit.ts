import { invalidArgument } from '../../ir/errors.ts';
import { bytesIn } from '../../ir/sizes.ts';
import type { Memory } from '../../storage/memory/memory.ts';

/** The setting `memory_limit`. SQL cannot pass the limit that the database was opened with. */
export const MEMORY_LIMIT = {
  set(memory: Memory, text: string | undefined): void {
    const bytes = text === undefined ? memory.openingLimit : bytesIn(text);
    const refuse = (wanted: string) => invalidArgument(`setting "memory_limit" must be ${wanted}, not "${text}"`);
    if (bytes === undefined) throw refuse('a size, such as 512MB or 2GiB');
    if (bytes > memory.openingLimit)
      throw refuse(`at most the ${memory.openingLimit} bytes that the database was opened with`);
    if (bytes < memory.heldBytes) throw refuse(`at least the ${memory.heldBytes} bytes that are in use`);
    memory.limit = bytes;
  },

  show: ({ limit }: Memory): string => (Number.isFinite(limit) ? String(limit) : 'none'),
};
