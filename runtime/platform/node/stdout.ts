import { fstatSync, writeFileSync } from 'node:fs';
import { ioError } from './errors.ts';

/** Node's stream for a file or a device takes a short write for a whole one. A worker's stream has no descriptor. */
function losesBytes({ fd, isTTY }: typeof process.stdout): boolean {
  if (isTTY || fd === undefined) return false;
  const stats = fstatSync(fd);
  return stats.isFile() || stats.isCharacterDevice() || stats.isBlockDevice();
}

/** Resolves once standard output has taken all the data, and otherwise fails with an `IO_ERROR`. */
export async function writeStandardOutput(data: string | Uint8Array): Promise<void> {
  const { stdout } = process;
  try {
    if (losesBytes(stdout)) return writeFileSync(stdout.fd, data);
    await new Promise<void>((resolve, reject) =>
      stdout.write(data, (error) => {
        if (!error) return resolve();
        // The stream goes on to emit the error, which would end a host that does not listen.
        if (stdout.listenerCount('error') === 0) stdout.once('error', () => {});
        reject(error);
      }),
    );
  } catch (error) {
    throw ioError('write', 'standard output', error);
  }
}
