import { once } from 'node:events';
import type { BigIntStats } from 'node:fs';
import { createServer } from 'node:net';
import { SinterError } from '../../../ir/errors.ts';
import type { Holds } from './holds.ts';

// The lock on a database file is held by the kernel, so it ends with its process however that ends, and leaves no
// file behind. Node has no `flock`. macOS and the BSDs can lock a file as they open it. On Linux and Windows, the lock
// is a local name that only one process can listen on, made from the file's identity so that links share it.

const LOCKS_AT_OPEN = process.platform === 'darwin' || process.platform.endsWith('bsd');
const O_EXLOCK = 0x20;

/** The flags with which a writer opens its file. Opening fails with `EAGAIN` if the file is locked. */
export const LOCK_FLAGS = LOCKS_AT_OPEN ? O_EXLOCK : 0;

/** Versions of Node differ in how they pad a shorter name. */
const ABSTRACT_NAME_BYTES = 108;

/** The name that a file's writer listens on, on a host where it does. */
export function lockNameOf({ dev, ino }: BigIntStats): string | undefined {
  if (LOCKS_AT_OPEN) return undefined;
  const name = `sinter-lock-${dev}-${ino}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `\0${name}`.padEnd(ABSTRACT_NAME_BYTES, '.');
}

/** Takes a file's lock, and returns the function that lets go of it. Fails with `EADDRINUSE` if it is taken. */
export async function lockFile(path: string, holds: Holds): Promise<() => Promise<void>> {
  const server = createServer((connection) => holds.accept(connection));
  await once(server.listen({ path, exclusive: true }).unref(), 'listening');
  return () =>
    new Promise((resolve) => {
      server.close(() => resolve());
      holds.close();
    });
}

/** The error for a second writer. */
export const lockedError = (path: string): SinterError =>
  new SinterError('LOCKED', `"${path}" is locked: another writer has it open; close that, or open the file read-only`);
