import { SinterError } from '../../../ir/errors.ts';
import type { RandomAccessFile } from '../../../storage/internal/file/random-access.ts';
import { ioError, nameOf, placeOf } from './paths.ts';

/** A `FileSystemSyncAccessHandle`, which only workers have. Holding one locks its file. */
interface SyncAccessHandle {
  getSize(): number;
  read(target: Uint8Array, options: { at: number }): number;
  write(source: Uint8Array, options: { at: number }): number;
  flush(): void;
  truncate(size: number): void;
  close(): void;
}

interface WorkerFileHandle extends FileSystemFileHandle {
  createSyncAccessHandle(options: { mode: 'readwrite' | 'read-only' }): Promise<SyncAccessHandle>;
}

/** After a reload, the worker of the page before may hold the lock for a moment longer. */
const LOCK_WAIT_MS = 3000;
const RETRY_MS = 50;

async function lock(handle: WorkerFileHandle, writable: boolean): Promise<SyncAccessHandle | undefined> {
  for (const deadline = performance.now() + LOCK_WAIT_MS; performance.now() < deadline; ) {
    try {
      return await handle.createSyncAccessHandle({ mode: writable ? 'readwrite' : 'read-only' });
    } catch (error) {
      if (!['NoModificationAllowedError', 'InvalidStateError'].includes(nameOf(error))) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
  return undefined;
}

function fileOf(name: string, writable: boolean, access: SyncAccessHandle): RandomAccessFile {
  const call = <T>(action: string, operation: () => T): T => {
    try {
      return operation();
    } catch (error) {
      throw ioError(action, name, error);
    }
  };
  return {
    name,
    writable,
    size: () => call('read', () => access.getSize()),
    read: (target, at) => call('read', () => access.read(target, { at })),
    write(source, at) {
      const written = call('write', () => access.write(source, { at }));
      if (written !== source.length) throw ioError('write', name, 'the browser takes no more data');
    },
    sync: () => call('write', () => access.flush()),
    truncate: (size) => call('write', () => access.truncate(size)),
    close: async () => call('close', () => access.close()),
  };
}

/** Opens a file. For writing, it is created if need be. The browser lets nobody else open it beside a writer. */
export async function openFile(path: string, writable: boolean): Promise<RandomAccessFile> {
  try {
    const { folder, name } = await placeOf(path, writable);
    const access = await lock((await folder.getFileHandle(name, { create: writable })) as WorkerFileHandle, writable);
    if (access) return fileOf(path, writable, access);
    throw new SinterError('LOCKED', `"${path}" is locked: this page or another has it open`);
  } catch (error) {
    throw ioError('open', path, error);
  }
}
