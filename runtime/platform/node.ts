import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { SinterError } from '../../ir/errors.ts';
import { codeOf, ioError } from './node-errors.ts';
import { openFile } from './node-file.ts';
import type { Platform } from './platform.ts';

const CHUNK_BYTES = 1 << 20;

function readError(path: string, cause: unknown): SinterError {
  return cause instanceof Error && codeOf(cause).startsWith('Z_')
    ? new SinterError('INVALID_FILE', `cannot read "${path}": its gzip data is damaged (${cause.message})`, { cause })
    : ioError('read', path, cause);
}

async function* prepend(first: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  yield first;
  yield* rest;
}

/** Looks for gzip's magic bytes in the stream itself, so that a pipe can be read too. */
async function* decompressed(chunks: AsyncIterableIterator<Uint8Array>): AsyncIterable<Uint8Array> {
  const first = await chunks.next();
  if (first.done) return;
  const all = prepend(first.value, chunks);
  const isGzip = first.value[0] === 0x1f && first.value[1] === 0x8b;
  // A failure destroys the last stream of the pipeline, and so surfaces when that is read.
  yield* isGzip ? pipeline(all, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : all;
}

/** The host services of Node.js. */
export const nodePlatform: Platform = {
  openFile,
  async *readFile(path) {
    let file: ReturnType<typeof createReadStream> | undefined;
    try {
      file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
      yield* decompressed(file[Symbol.asyncIterator]());
    } catch (error) {
      throw readError(path, error);
    } finally {
      file?.destroy();
    }
  },
};
