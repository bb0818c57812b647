import { SinterError } from '../../../ir/errors.ts';
import type { RandomAccessFile } from './random-access.ts';

/** The error for a file whose bytes are not those that were written. */
export const damaged = ({ name }: RandomAccessFile, fault: string, cause?: unknown): SinterError =>
  new SinterError('INVALID_FILE', `the database file "${name}" is damaged: ${fault}`, { cause });

/** The error for a sound file that holds something unknown. */
export const tooNew = ({ name }: RandomAccessFile, feature: string): SinterError =>
  new SinterError('UNSUPPORTED', `"${name}" was written by a newer version of Sinter: it uses ${feature}`);

/** The error for a file that another writer has changed since it was opened. */
export const overtaken = ({ name }: RandomAccessFile): SinterError =>
  new SinterError('LOCKED', `another writer has changed "${name}" since it was opened; close it and open it again`);
