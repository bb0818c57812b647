import { type FileColumn, type Partitioning, uncompressedName, type WriteOptions } from '../../../ir/files.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { CopyTo } from '../../../ir/statement.ts';
import { ArrowWriter } from '../../../storage/external/arrow/write.ts';
import { compressedChunks } from '../../../storage/external/codecs/whole-files.ts';
import { delimitedFormat } from '../../../storage/external/delimited/write.ts';
import { inBatchesOf } from '../../../storage/external/interchange/batches.ts';
import { distinctNames } from '../../../storage/external/interchange/names.ts';
import { jsonFormat } from '../../../storage/external/json/write.ts';
import { groupsOfFile, groupsOfFiles } from '../../../storage/external/writing/file-groups.ts';
import type { OutputFormat } from '../../../storage/external/writing/output-format.ts';
import type { OutputSlice } from '../../../storage/external/writing/output-rows.ts';
import { partitioned } from '../../../storage/external/writing/partitions.ts';
import type { StatementContext } from '../../statement/context.ts';
import { HiveLayout } from './hive-layout.ts';
import { outputSlices } from './output-slices.ts';
import { piecesOf } from './pieces.ts';

/** The rows that wait for their partitions' groups to fill take this share of the memory limit, within these sizes. */
const WAITING = { share: 1 / 4, least: 2 ** 24, most: 2 ** 28 };

const WORKBOOK_NAME = /\.(xls[xmb]?|ods)$/i;

async function formatOf(columns: readonly FileColumn[], options: WriteOptions): Promise<OutputFormat> {
  if (options.format !== 'parquet') return (options.format === 'json' ? jsonFormat : delimitedFormat)(columns, options);
  return (await import('../../../storage/external/parquet/write/format.ts')).parquetFormat(columns, options);
}

/** One run of `COPY … TO`. */
class Copy {
  count = 0;
  readonly #columns: readonly FileColumn[];

  constructor(
    private readonly statement: CopyTo,
    private readonly context: StatementContext,
  ) {
    const { names, columns } = statement.query;
    this.#columns = distinctNames(names).map((name, at) => ({ name, type: columns[at].type }));
  }

  async toFile(): Promise<void> {
    const [{ path, options }, { files, throwIfCancelled }] = [this.statement, this.context.files];
    const chunks =
      options.format === 'arrow' ? this.#arrowChunks() : this.#chunks(await formatOf(this.#columns, options));
    await files.write(path, compressedChunks(options.compression, chunks), throwIfCancelled);
    if (options.format === 'csv' && WORKBOOK_NAME.test(uncompressedName(path)))
      this.context.files.notify(
        `${path} holds CSV, since workbooks are not written; a spreadsheet opens it if it is named .csv`,
      );
  }

  async toFolder(partitioning: Partitioning): Promise<void> {
    const [{ path, options }, { context }, all] = [this.statement, this, this.#columns];
    const { keys, keepsKeys } = partitioning;
    const kept = [...all.keys()].filter((at) => keepsKeys || !keys.includes(at));
    const columns = kept.map((at) => all[at]);
    const alwaysQuoted = options.alwaysQuoted.map((at) => kept.indexOf(at));
    const format = await formatOf(columns, { ...options, alwaysQuoted });
    const folder = await context.files.files.folder(path);
    const layout = new HiveLayout(path, partitioning, all);
    const outdated = layout.outdatedAmong(await folder.files(), context.files.notify);
    const by = keys.map((position) => ({ position, type: all[position].type }));
    const split = (whole: OutputSlice) =>
      partitioned(whole, by, kept).map(([key, slice]) => [layout.fileOf(key), slice] as const);
    const budget = Math.max(WAITING.least, Math.min(WAITING.most, WAITING.share * context.instance.memory.limit));
    const groups =
      keys.length > 0
        ? groupsOfFiles(this.#slices(), split, format.limits, budget)
        : groupsOfFile(layout.fileOf([]), this.#slices(), format.limits);
    // The pieces of many files alternate, so each is a member of gzip, or a frame of zstd, of its own.
    async function* compressed() {
      for await (const { file, chunks } of piecesOf(groups, format, columns, context))
        yield { file, chunks: compressedChunks(options.compression, chunks) };
    }
    await folder.write(compressed(), outdated, context.files.throwIfCancelled);
  }

  async *#slices(): AsyncIterable<OutputSlice> {
    for await (const slice of outputSlices(this.statement.query, this.context)) {
      this.count += slice.end - slice.start;
      yield slice;
    }
  }

  async *#chunks(format: OutputFormat): AsyncIterable<Uint8Array> {
    const groups = groupsOfFile(this.statement.path, this.#slices(), format.limits);
    for await (const { chunks } of piecesOf(groups, format, this.#columns, this.context)) {
      this.context.files.throwIfCancelled();
      yield* chunks;
    }
  }

  async *#arrowChunks(): AsyncIterable<Uint8Array> {
    const { query, path } = this.statement;
    const writer = new ArrowWriter(await import('@uwdata/flechette'), this.#columns);
    for await (const rows of inBatchesOf(GROUP_ROWS, this.context.batchesOf(query))) {
      this.count += rows.count;
      writer.add(rows);
    }
    this.context.files.throwIfCancelled();
    yield writer.finish(/\.arrows$/i.test(uncompressedName(path)) ? 'stream' : 'file');
  }
}

/** Writes the rows of a statement's query to its file or folder, and counts them. */
export async function copyTo(statement: CopyTo, context: StatementContext): Promise<number> {
  const [copy, { partitioning }] = [new Copy(statement, context), statement.options];
  await (partitioning ? copy.toFolder(partitioning) : copy.toFile());
  return copy.count;
}
