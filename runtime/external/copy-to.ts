import { compressionNamedBy, uncompressedName, type WriteOptions } from '../../ir/files.ts';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { CopyTo } from '../../ir/statement.ts';
import { ArrowWriter } from '../../storage/external/arrow/write.ts';
import { compressedChunks } from '../../storage/external/codecs/whole-files.ts';
import { delimitedFormat } from '../../storage/external/delimited/write.ts';
import { type BatchStream, inBatchesOf } from '../../storage/external/interchange/batches.ts';
import { writeLines } from '../../storage/external/interchange/lines.ts';
import { distinctNames } from '../../storage/external/interchange/names.ts';
import { jsonFormat } from '../../storage/external/json/write.ts';
import type { FileAccess } from './access.ts';

async function* encoded(stream: BatchStream, options: WriteOptions, path: string): AsyncIterable<Uint8Array> {
  const { columns } = stream;
  if (options.format === 'parquet')
    yield* (await import('../../storage/external/parquet/write.ts')).writeParquet(stream);
  else if (options.format === 'arrow') {
    const writer = new ArrowWriter(await import('@uwdata/flechette'), columns);
    for await (const rows of inBatchesOf(GROUP_ROWS, stream.batches)) writer.add(rows);
    yield writer.finish(/\.arrows$/i.test(uncompressedName(path)) ? 'stream' : 'file');
  } else yield* writeLines(stream, (options.format === 'json' ? jsonFormat : delimitedFormat)(columns, options));
}

/** Writes the rows of a statement's query to its file, and counts them. */
export async function copyTo(
  { query, path, options }: CopyTo,
  batches: () => BatchStream['batches'],
  access: FileAccess,
): Promise<number> {
  let count = 0;
  async function* counted() {
    for await (const rows of batches()) {
      count += rows.count;
      yield rows;
    }
  }
  async function* cancellable(chunks: AsyncIterable<Uint8Array>) {
    for await (const chunk of chunks) {
      access.throwIfCancelled();
      yield chunk;
    }
  }
  const columns = distinctNames(query.names).map((name, i) => ({ name, type: query.columns[i].type }));
  const chunks = cancellable(encoded({ columns, batches: counted() }, options, path));
  await access.files.write(path, compressedChunks(compressionNamedBy(path), chunks), access.throwIfCancelled);
  return count;
}
