import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import { internalError } from '../../../ir/errors.ts';
import { loadBytesDecompressor } from '../codecs/decompress.ts';
import type { BatchSource } from '../interchange/batches.ts';
import type { DecompressionBudget } from '../interchange/decompression-budget.ts';
import { type ByteSource, damaged, invalidFile, type Notify } from '../interchange/source.ts';
import { type ArrowTable, arrowSource } from './table.ts';
import { verifyMetadata } from './verify.ts';

const MAX_BYTES = 2 ** 31 - 1;

/** Flechette lays arrays of wider numbers over the bytes. */
const aligned = (bytes: Uint8Array): Uint8Array => (bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes));

const CODECS = [
  [CompressionType.LZ4_FRAME, 'LZ4_FRAME'],
  [CompressionType.ZSTD, 'ZSTD'],
] as const;

function encode(): never {
  throw internalError('Arrow is written without compression');
}

/** Reads Arrow's file or stream format. The columns stay in the file's bytes, all of which are held in memory. */
export async function openArrow(
  source: ByteSource,
  notify: Notify,
  allowance: DecompressionBudget,
): Promise<BatchSource> {
  if (source.size > MAX_BYTES) throw invalidFile(source.name, 'an Arrow file must be smaller than 2 GiB');
  const bytes = await source.read(0, source.size);
  try {
    const used = new Set<number>();
    allowance.take(verifyMetadata(bytes, used), `${source.name}: its compressed buffers`);
    for (const [type, codec] of CODECS) {
      if (!used.has(type) || getCompressionCodec(type)) continue;
      setCompressionCodec(type, { decode: await loadBytesDecompressor(codec), encode });
    }
    const table = tableFromIPC(aligned(bytes), { useBigInt: true, useDate: true, useMap: true });
    if (table.numCols === 0) throw new Error('it has no columns');
    return arrowSource(source.name, table as ArrowTable, notify);
  } catch (error) {
    throw damaged(source.name, 'Arrow', error);
  }
}
