import { indexOfName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { Load } from '../../internal/loading/load.ts';
import type { ParallelBuilder } from '../../internal/loading/parallel-builder.ts';
import type { LoadThreads } from '../../internal/loading/row-group-task.ts';
import type { Table } from '../../internal/table.ts';
import type { ByteSource } from '../files/byte-source.ts';
import { CHUNK_BYTES } from '../files/chunks.ts';
import { DecompressionBudget } from '../files/decompression-budget.ts';
import type { Notify } from '../files/faults.ts';
import { builderSink } from './builder-sink.ts';
import { Conventions } from './inference/conventions.ts';
import { readSample } from './inference/evidence.ts';
import type { FileScan } from './scan/file-scan.ts';
import { ReadAgain, TextFile } from './text-file.ts';
import type { TextTable } from './text-table.ts';

/** One reading of one file. */
export interface FilePass {
  readonly file: TextFile;
  readonly chunks: AsyncGenerator<Uint8Array>;
  readonly textTable: TextTable;
  /** The builder that the text table fills, unless it is spoiled. Only a load has one. */
  readonly builder?: ParallelBuilder;
  /** Present if a query scans the rows as they are read. */
  readonly scan?: FileScan;
  readonly notify: Notify;
}

/** Reads the records of a file into a text table, and tells its delimiter if it has one. */
export type RecordFormat = (pass: FilePass) => Promise<string | undefined>;

/** Text files of one format, and their columns. */
export interface TextInput {
  readonly sources: readonly ByteSource[];
  readonly format: RecordFormat;
  readonly textTable: TextTable;
  readonly notify: Notify;
}

/** Text files, and where their rows go. */
export interface TextLoad extends TextInput {
  readonly threads: LoadThreads;
  /** The table that takes the rows, given the text table's columns as they now are. */
  base(): Table;
}

/** About what the catalog keeps for a segment, even one of nothing but NULLs. */
const SEGMENT_BYTES = 2048;

async function* pacedChunks(file: TextFile, builder: ParallelBuilder): AsyncGenerator<Uint8Array> {
  const rooms = file.size > 2 * CHUNK_BYTES ? [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)] : undefined;
  for await (const chunk of file.chunks(rooms)) {
    yield chunk;
    await builder.pace();
  }
}

/**
 * A table with the files' rows. A sample gives the first guesses. Then the files are read until a pass ends with the
 * guesses that it began with, which is nearly always the first or the second.
 */
export async function loadText(input: TextLoad): Promise<Table> {
  const { sources, format, textTable, threads, notify, base } = input;
  const conventions = new Conventions(input);
  const files: TextFile[] = [];
  for (const source of sources) files.push(await TextFile.open(source, textTable.options.encoding, notify));
  const read = async (file: TextFile, builder: ParallelBuilder): Promise<string | undefined> => {
    try {
      return await format({ file, chunks: pacedChunks(file, builder), textTable, builder, notify });
    } catch (error) {
      if (!(error instanceof ReadAgain)) throw error;
      textTable.spoil();
      return read(file, builder);
    }
  };

  await readSample(files[0], format, textTable);
  for (;;) {
    const table = base();
    const { length } = table.columns;
    const allowance = DecompressionBudget.of(sources, table.memory.limit);
    const what = `the catalog of a table with ${length} columns and so many rows`;
    const load = new Load(table, threads, Infinity, () => allowance.take(SEGMENT_BYTES * length, what));
    try {
      threads.expect(sources.reduce((sum, { size }) => sum + size, 0));
      textTable.begin(builderSink(load.builder));
      for (const [place, file] of files.entries()) {
        textTable.fileRows.push(0);
        conventions.delimiters.set(place, await read(file, load.builder));
      }
      checkTypedNames(textTable, files[0].name);
      await conventions.settle(textTable.readers);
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
