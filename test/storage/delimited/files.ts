import type { CopyFrom } from '../../../ir/statement.ts';
import { loadDelimited } from '../../../storage/delimited/load.ts';
import type { Table } from '../../../storage/table.ts';

export type Options = Partial<CopyFrom>;

/** Loads the contents of `file.txt`, by default as CSV, in chunks of the given size. */
export function load(table: Table, file: string | Uint8Array, options: Options = {}, size = 65_536): Promise<Table> {
  const bytes = typeof file === 'string' ? Buffer.from(file) : file;
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  }
  const fields = { columns: [...table.columns.keys()], defaults: table.columns.map(() => null) };
  const dialect = { format: 'csv', delimiter: ',', header: false } as const;
  return loadDelimited(
    table,
    { kind: 'copyFrom', table: 't', path: 'file.txt', ...fields, ...dialect, ...options },
    chunks(),
  );
}
