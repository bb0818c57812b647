import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { SinterError } from '../../../ir/errors.ts';
import type { RandomAccessFile } from '../../../storage/internal/file/random-access.ts';
import { codeOf, ioError } from './errors.ts';
import { Holds, hold } from './holds.ts';
import { LOCK_FLAGS, lockedError, lockFile, lockNameOf } from './lock.ts';

/** One call moves less than 2 GiB. */
const MAX_TRANSFER_BYTES = 2 ** 30;

class NodeFile implements RandomAccessFile {
  readonly name: string;
  readonly writable: boolean;
  unlock: (() => Promise<void>) | undefined;
  hold: RandomAccessFile['hold'];
  afterHolds: RandomAccessFile['afterHolds'];
  private descriptor: number | undefined;

  constructor(name: string, writable: boolean, descriptor: number) {
    this.name = name;
    this.writable = writable;
    this.descriptor = descriptor;
  }

  size(): number {
    return this.call('read', (descriptor) => fs.fstatSync(descriptor).size);
  }

  read(target: Uint8Array, offset: number): number {
    return this.transfer('read', fs.readSync, target, offset);
  }

  write(source: Uint8Array, offset: number): void {
    const written = this.transfer('write', fs.writeSync, source, offset);
    if (written < source.length) throw ioError('write', this.name, 'the device takes no more data');
  }

  sync(): void {
    this.call('write', fs.fdatasyncSync);
  }

  syncInBackground(): Promise<void> {
    return new Promise((resolve, reject) =>
      this.call('write', (descriptor) =>
        fs.fdatasync(descriptor, (error) => (error ? reject(ioError('write', this.name, error)) : resolve())),
      ),
    );
  }

  truncate(size: number): void {
    this.call('write', (descriptor) => fs.ftruncateSync(descriptor, size));
  }

  async close(): Promise<void> {
    try {
      this.call('close', fs.closeSync);
    } finally {
      this.descriptor = undefined;
      await this.unlock?.();
    }
  }

  private transfer(
    action: string,
    move: (descriptor: number, bytes: Uint8Array, start: number, length: number, position: number) => number,
    bytes: Uint8Array,
    offset: number,
  ): number {
    return this.call(action, (descriptor) => {
      let done = 0;
      for (let moved = -1; moved !== 0 && done < bytes.length; done += moved) {
        moved = move(descriptor, bytes, done, Math.min(bytes.length - done, MAX_TRANSFER_BYTES), offset + done);
      }
      return done;
    });
  }

  private call<T>(action: string, operation: (descriptor: number) => T): T {
    // The number of a closed descriptor may by now belong to another file.
    if (this.descriptor === undefined) throw new SinterError('CLOSED', 'the database is closed');
    try {
      return operation(this.descriptor);
    } catch (error) {
      throw ioError(action, this.name, error);
    }
  }
}

/** Opens a file. For writing, it is created if need be, and locked against other writers. */
export async function openFile(path: string, writable: boolean): Promise<RandomAccessFile> {
  const { O_RDONLY, O_RDWR, O_CREAT, O_NONBLOCK = 0 } = fs.constants;
  let file: NodeFile | undefined;
  try {
    // Without O_NONBLOCK, opening a pipe would wait for its other end.
    const descriptor = fs.openSync(path, O_NONBLOCK | (writable ? O_RDWR | O_CREAT | LOCK_FLAGS : O_RDONLY));
    file = new NodeFile(path, writable, descriptor);
    const stats = fs.fstatSync(descriptor, { bigint: true });
    if (!stats.isFile()) throw ioError('open', path, 'it is not a regular file');
    const lockName = lockNameOf(stats);
    if (lockName && writable) {
      const holds = new Holds();
      file.unlock = await lockFile(lockName, holds);
      file.afterHolds = (action) => holds.afterCurrent(action);
    } else if (lockName) file.hold = () => hold(lockName);
    if (writable && stats.size === 0n) syncFolder(dirname(fs.realpathSync(path)));
    return file;
  } catch (error) {
    await file?.close();
    throw ['EADDRINUSE', 'EAGAIN'].includes(codeOf(error)) ? lockedError(path) : ioError('open', path, error);
  }
}

/** Creates a file in the host's temporary folder. Its name is removed at once, so that not even a crash leaves it behind. */
export async function openTemporaryFile(): Promise<RandomAccessFile> {
  const path = join(tmpdir(), `sinter-${crypto.randomUUID()}.tmp`);
  let file: NodeFile | undefined;
  try {
    file = new NodeFile(path, true, fs.openSync(path, 'wx+', 0o600));
    fs.unlinkSync(path);
    return file;
  } catch (error) {
    await file?.close();
    throw ioError('create the temporary file', path, error);
  }
}

/** Makes a new file's name durable, on hosts that let a folder be synced. */
export function syncFolder(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, 'r');
    fs.fsyncSync(descriptor);
  } catch (error) {
    if (!['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP'].includes(codeOf(error))) throw error;
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
