import { indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { Load } from '../../internal/loading/load.ts';
import type { ParallelBuilder } from '../../internal/loading/parallel-builder.ts';
import type { LoadThreads } from '../../internal/loading/row-group-task.ts';
import type { Table } from '../../internal/table.ts';
import { DecompressionBudget } from '../interchange/decompression-budget.ts';
import type { ByteSource, Notify } from '../interchange/source.ts';
import { settleAmbiguities } from './ambiguities.ts';
import { builderSink } from './builder-sink.ts';
import { EncodingChanged, SAMPLE_BYTES, TextFile } from './encoding.ts';
import type { TextTable } from './text-table.ts';

/** One reading of one file. */
export interface FilePass {
  readonly file: TextFile;
  readonly chunks: AsyncGenerator<Uint8Array>;
  readonly textTable: TextTable;
  /** The builder that the text table fills, unless it is spoiled. A sample has none. */
  readonly builder: ParallelBuilder | undefined;
  readonly notify: Notify;
}

/** Reads the records of a file into a text table, and tells its delimiter if it has one. */
export type RecordFormat = (pass: FilePass) => Promise<string | undefined>;

/** Text files of one format, and where their rows go. */
export interface TextLoad {
  readonly sources: readonly ByteSource[];
  readonly format: RecordFormat;
  readonly textTable: TextTable;
  readonly threads: LoadThreads;
  readonly notify: Notify;
  /** The table that takes the rows, given the text table's columns as they now are. */
  base(): Table;
}

/** About what the catalog keeps for a segment, even one of nothing but NULLs. */
const SEGMENT_BYTES = 2048;

class SampleEnded extends Error {}

async function* sampleOf(file: TextFile): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of file.chunks()) {
    yield chunk.subarray(0, SAMPLE_BYTES - size);
    size += chunk.length;
    if (size >= SAMPLE_BYTES) throw new SampleEnded();
  }
}

async function* pacedChunks(file: TextFile, builder: ParallelBuilder): AsyncGenerator<Uint8Array> {
  for await (const chunk of file.chunks(true)) {
    yield chunk;
    await builder.pace();
  }
}

/**
 * A table with the files' rows. A sample gives the first guesses. Then the files are read until a pass ends with the
 * guesses that it began with, which is nearly always the first or the second.
 */
export async function loadText({ sources, format, textTable, threads, notify, base }: TextLoad): Promise<Table> {
  const files: TextFile[] = [];
  for (const source of sources) files.push(await TextFile.open(source, textTable.options.encoding, notify));
  const read = async (file: TextFile, builder?: ParallelBuilder): Promise<string | undefined> => {
    try {
      const chunks = builder ? pacedChunks(file, builder) : sampleOf(file);
      return await format({ file, chunks, textTable, builder, notify: builder ? notify : () => {} });
    } catch (error) {
      if (!(error instanceof EncodingChanged || error instanceof SampleEnded)) throw error;
      textTable.spoil();
      return error instanceof EncodingChanged ? read(file, builder) : undefined;
    }
  };

  await read(files[0]);
  for (;;) {
    const table = base();
    const { length } = table.columns;
    const allowance = DecompressionBudget.of(sources, table.memory.limit);
    const what = `the catalog of a table with ${length} columns and so many rows`;
    const load = new Load(table, threads, Infinity, () => allowance.take(SEGMENT_BYTES * length, what));
    try {
      threads.expect(sources.reduce((sum, { size }) => sum + size, 0));
      textTable.begin(builderSink(load.builder));
      let delimiter: string | undefined;
      for (const file of files) {
        textTable.fileRows.push(0);
        delimiter = await read(file, load.builder);
      }
      checkTypedNames(textTable, files[0].name);
      settleAmbiguities(textTable.readers, { name: files[0].name, delimiter, notify });
      for (const reader of textTable.readers) reader.follow();
      if (!textTable.isSpoiled) return await load.finish();
    } finally {
      load.close();
    }
  }
}

/** Refuses types for columns that a file lacks. */
export function checkTypedNames(
  { options: { types = [] }, columns }: Pick<TextTable, 'options' | 'columns'>,
  file: string,
): void {
  if (types[0]?.name === '' && types.length > columns.length)
    throw new SinterError('INVALID_ARGUMENT', `the option types has more types than ${file} has columns`);
  const stray = types.find(({ name }) => name !== '' && indexOfName(columns, name) < 0);
  if (stray) throw new SinterError('UNDEFINED_COLUMN', `the option types names "${stray.name}", which ${file} lacks`);
}
