import { invalidArgument } from '../../ir/errors.ts';
import { Storage, type StorageOptions } from '../../storage/internal/storage.ts';
import type { OpenOptions } from '../options.ts';
import type { Platform } from '../platform/platform.ts';
import { outrunning } from './follower.ts';

/** The data in a database file, or in memory if there is no path. */
export async function openStorage(
  platform: Platform,
  path: unknown,
  options: OpenOptions & StorageOptions,
): Promise<Storage> {
  const { readOnly = false } = options;
  if (path === undefined || path === null || path === ':memory:') return new Storage(options);
  if (typeof path !== 'string' || path === '') {
    throw invalidArgument('the path must be the name of a file, or undefined for a database in memory');
  }
  const file = await platform.openFile(path, !readOnly);
  try {
    return await outrunning(file, () => new Storage(options, file));
  } catch (error) {
    await file.close();
    throw error;
  }
}
