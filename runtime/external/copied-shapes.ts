import { foldName, indexOfName } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import type { CopyFrom } from '../../ir/statement.ts';
import type { SqlType } from '../../ir/types.ts';
import { matchColumns } from '../../storage/external/interchange/append.ts';
import type { Table } from '../../storage/internal/table.ts';
import type { FileAccess } from './access.ts';
import { loadTextFiles } from './load.ts';

/** The type that some files have for each column of a table. */
type CopiedTypes = (SqlType | undefined)[];

async function typesIn(table: Table, copy: CopyFrom, names: string[], access: FileAccess): Promise<CopiedTypes[]> {
  const files = await access.open(copy.file);
  const filled = copy.columns.map((position) => table.columns[position]);
  const placed = (types: CopiedTypes) => table.columns.map((_, position) => types[copy.columns.indexOf(position)]);
  if (files.format === 'typed')
    return files.sources.map((source) => placed(matchColumns(filled, source).map((at) => source.columns[at]?.type)));
  if (files.format !== 'json') return [];
  const loaded = await loadTextFiles(files, { ...copy.file, referenced: names }, table.memory, access);
  loaded.table.release();
  return [placed(filled.map(({ name }) => loaded.columns[indexOfName(loaded.columns, name)]?.type))];
}

/** The shapes that a COPY brings to the columns that have one. For JSON, finding them takes a pass of its own. */
export async function copiedShapes(table: Table, copy: CopyFrom, access: FileAccess): Promise<CopiedTypes[]> {
  const names = copy.columns
    .map((position) => table.columns[position])
    .flatMap(({ name, type }) => (type.kind === 'varchar' && type.shape ? foldName(name) : []));
  if (names.length === 0) return [];
  try {
    return await access.quietly(() => typesIn(table, copy, names, access));
  } catch (error) {
    // The COPY itself tells what is wrong with a file, and accepts an empty one.
    if (error instanceof SinterError && ['INVALID_FILE', 'INVALID_VALUE'].includes(error.code)) return [];
    throw error;
  }
}
