import { messageOf, SinterError } from '../../../ir/errors.ts';

const REASONS = new Map([
  ['NotFoundError', 'no such file'],
  ['TypeMismatchError', 'it is a directory, or lies under a file'],
  ['QuotaExceededError', "the origin's storage quota is used up"],
  ['NoModificationAllowedError', 'it is in use'],
  ['SecurityError', 'the browser gives this page no storage'],
]);

/** The name of an error from the browser, such as `NotFoundError`. */
export const nameOf = (error: unknown): string => (error instanceof Error ? error.name : '');

/** The error for a failed operation on a file. */
export function ioError(action: string, path: string, cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  const reason = REASONS.get(nameOf(cause)) ?? messageOf(cause);
  return new SinterError('IO_ERROR', `cannot ${action} "${path}": ${reason}`, { cause });
}

/** Where a file lies, or would lie. */
export interface FileLocation {
  readonly folder: FileSystemDirectoryHandle;
  readonly name: string;
}

/** Follows a path from the root of the origin's private file system. With `create`, makes the folders on the way. */
export async function placeOf(path: string, create: boolean): Promise<FileLocation> {
  if (/^\w+:\/\//.test(path)) throw new Error('it is a URL');
  if (!navigator.storage?.getDirectory) throw new Error('only a secure context (HTTPS or localhost) has files');
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  let folder = await navigator.storage.getDirectory();
  for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create });
  return { folder, name: names.at(-1) ?? '' };
}
