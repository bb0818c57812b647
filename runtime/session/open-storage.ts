import { invalidArgument, SinterError } from '../../ir/errors.ts';
import { Storage } from '../../storage/internal/storage.ts';
import type { OpenOptions } from '../options.ts';
import type { Platform } from '../platform/platform.ts';

/**
 * A reader takes no lock, so a writer may reuse the very space that it is reading. It then starts again, but
 * only a few times, since a writer that never rests could outrun it for ever.
 */
const MAX_ATTEMPTS = 5;

/** The data in a database file, or in memory if there is no path. */
export async function openStorage(platform: Platform, path: unknown, options: OpenOptions): Promise<Storage> {
  const { readOnly = false } = options;
  if (path === undefined || path === null || path === ':memory:') return new Storage(options);
  if (typeof path !== 'string' || path === '') {
    throw invalidArgument('the path must be the name of a file, or undefined for a database in memory');
  }
  const file = await platform.openFile(path, !readOnly);
  for (let attempt = 1; ; attempt++) {
    try {
      return new Storage(options, file);
    } catch (error) {
      if (error instanceof SinterError && error.code === 'LOCKED' && attempt < MAX_ATTEMPTS) continue;
      await file.close();
      throw error;
    }
  }
}
