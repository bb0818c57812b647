import type { ReadOptions } from '../../../../ir/files.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { readDelimited } from '../../../../storage/external/delimited/read.ts';
import type { ByteSource } from '../../../../storage/external/files/byte-source.ts';
import { loadText } from '../../../../storage/external/text/load.ts';
import { TextTable } from '../../../../storage/external/text/text-table.ts';
import type { Table } from '../../../../storage/internal/table.ts';
import { fakeThreads } from '../../internal/loading/fake-threads.ts';

export interface Options extends ReadOptions {
  readonly columns?: readonly number[];
  readonly defaults?: readonly Scalar[];
}

/** Loads the contents of `file.txt`, by default as CSV with commas and no header, in chunks of the given size. */
export function load(
  table: Table,
  file: string | Uint8Array,
  options: Options = {},
  size = 2 ** 20,
  threads = fakeThreads(1),
): Promise<Table> {
  const bytes = typeof file === 'string' ? Buffer.from(file) : file;
  const read: ByteSource['read'] = async (offset, length) => bytes.subarray(offset, offset + Math.min(length, size));
  const { columns: filled = [...table.columns.keys()], defaults = [], ...given } = options;
  const target = { columns: table.columns, filled, defaults };
  const textTable = new TextTable({ delimiter: ',', header: false, ...given }, undefined, target);
  const sources = [{ name: 'file.txt', size: bytes.length, read }];
  return loadText({ sources, format: readDelimited, textTable, threads, notify: () => {}, base: () => table });
}
