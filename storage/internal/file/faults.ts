import { SinterError } from '../../../ir/errors.ts';
import type { RandomAccessFile } from './random-access.ts';

/** The error for a file whose bytes are not those that were written. */
export const damaged = ({ name }: RandomAccessFile, fault: string, cause?: unknown): SinterError =>
  new SinterError('INVALID_FILE', `the database file "${name}" is damaged: ${fault}`, { cause });

/** The error for a sound file that holds something unknown. */
export const tooNew = ({ name }: Pick<RandomAccessFile, 'name'>, feature: string): SinterError =>
  new SinterError('UNSUPPORTED', `"${name}" was written by a newer version of Sinter: it uses ${feature}`);

class Overtaken extends SinterError {}

/** The error for a file that another writer has changed since it was opened, or since a reader last caught up. */
export const overtaken = ({ name, writable }: RandomAccessFile): SinterError =>
  new Overtaken(
    'LOCKED',
    writable
      ? `another writer has changed "${name}" since it was opened; close it and open it again`
      : `the writer of "${name}" has used the space of this snapshot again; start the query or transaction anew`,
  );

export const isOvertaken = (error: unknown): boolean => error instanceof Overtaken;
