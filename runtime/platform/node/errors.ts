import { messageOf, SinterError } from '../../../ir/errors.ts';

const REASONS = new Map([
  ['ENOENT', 'no such file'],
  ['ENOTDIR', 'no such file'],
  ['EACCES', 'permission denied'],
  ['EISDIR', 'it is a directory'],
  ['EROFS', 'the file system is read-only'],
  ['ENOSPC', 'the disk is full'],
  ['EDQUOT', 'the disk quota is used up'],
  ['EFBIG', 'the file may not grow any larger'],
  ['EPIPE', 'its reader has closed it'],
  ['EBADF', 'it is not open for that'],
  ['ENAMETOOLONG', 'a name is too long'],
  ['ELOOP', 'its links run in a circle'],
]);

/** The code of an error from Node, such as `ENOENT`. */
export const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

/** The error for a failed operation on a file. */
export function ioError(action: string, path: string, cause: unknown): SinterError {
  if (cause instanceof SinterError) return cause;
  const reason = REASONS.get(codeOf(cause)) ?? messageOf(cause);
  return new SinterError('IO_ERROR', `cannot ${action} "${path}": ${reason}`, { cause });
}
