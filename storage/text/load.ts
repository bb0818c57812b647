import { SinterError } from '../../ir/errors.ts';
import { BlockScope } from '../block.ts';
import { indexOfName } from '../interchange/names.ts';
import type { ByteSource, Notify } from '../interchange/source.ts';
import { GroupBuilder } from '../segments/group-builder.ts';
import type { Table } from '../table.ts';
import { appendGroups } from '../writes/append.ts';
import { settleDisputes } from './disputes.ts';
import { EncodingChanged, SAMPLE_BYTES, TextFile } from './encoding.ts';
import type { Sheet } from './sheet.ts';

/** Reads the records of one file into a sheet, and tells its delimiter if it has one. */
export type RecordFormat = (
  file: TextFile,
  chunks: AsyncIterable<Uint8Array>,
  sheet: Sheet,
  notify: Notify,
) => Promise<string | undefined>;

/** Text files of one format, and where their rows go. */
export interface TextLoad {
  readonly sources: readonly ByteSource[];
  readonly format: RecordFormat;
  readonly sheet: Sheet;
  readonly notify: Notify;
  /** The table that takes the rows, given the sheet's columns as they now are. */
  base(): Table;
}

class SampleEnded extends Error {}

async function* sampleOf(file: TextFile): AsyncIterable<Uint8Array> {
  let size = 0;
  for await (const chunk of file.chunks()) {
    yield chunk.subarray(0, SAMPLE_BYTES - size);
    size += chunk.length;
    if (size >= SAMPLE_BYTES) throw new SampleEnded();
  }
}

/**
 * A table with the files' rows. A sample gives the first guesses. Then the files are read until a pass ends with the
 * guesses that it began with, which is nearly always the first or the second. Only one row group is ever uncompressed.
 */
export async function loadText({ sources, format, sheet, notify, base }: TextLoad): Promise<Table> {
  const files: TextFile[] = [];
  for (const source of sources) files.push(await TextFile.open(source, sheet.options.encoding, notify));
  const read = async (file: TextFile, chunks: typeof sampleOf, tell: Notify): Promise<string | undefined> => {
    try {
      return await format(file, chunks(file), sheet, tell);
    } catch (error) {
      if (!(error instanceof EncodingChanged || error instanceof SampleEnded)) throw error;
      sheet.spoil();
      sheet.endRows(0);
      return error instanceof EncodingChanged ? read(file, chunks, tell) : undefined;
    }
  };

  await read(files[0], sampleOf, () => {});
  for (;;) {
    const table = base();
    const blocks = new BlockScope(table.memory);
    try {
      const destination = { columns: table.columns, after: table.groups, blocks };
      const builder = new GroupBuilder(destination);
      sheet.begin(builder);
      let delimiter: string | undefined;
      for (const file of files) delimiter = await read(file, (each) => each.chunks(), notify);
      checkTypedNames(sheet, files[0].name);
      settleDisputes(sheet.readers, { name: files[0].name, delimiter, notify });
      for (const reader of sheet.readers) reader.follow();
      if (!sheet.isSpoiled) return appendGroups(table, destination, builder.finish());
    } finally {
      blocks.close();
    }
  }
}

function checkTypedNames({ options: { types = [] }, columns }: Sheet, file: string): void {
  const stray = types.find(({ name }) => indexOfName(columns, name) < 0);
  if (stray) throw new SinterError('UNDEFINED_COLUMN', `the option types names "${stray.name}", which ${file} lacks`);
}
