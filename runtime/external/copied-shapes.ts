import { SinterError } from '../../ir/errors.ts';
import { shapeOf } from '../../ir/functions/typing/shaped-text.ts';
import type { CopyFrom } from '../../ir/statement.ts';
import { type SqlType, VARCHAR } from '../../ir/types.ts';
import { matchColumns } from '../../storage/external/interchange/append.ts';
import type { Table } from '../../storage/internal/table.ts';
import type { FileAccess } from './access.ts';

/** The type that some files have for each column of a table. */
type CopiedTypes = (SqlType | undefined)[];

/** Only files with a schema tell them. */
async function typesIn(table: Table, copy: CopyFrom, access: FileAccess): Promise<CopiedTypes[]> {
  const files = await access.open(copy.file);
  if (files.format !== 'typed') return [];
  const filled = copy.columns.map((position) => table.columns[position]);
  const placed = (types: CopiedTypes) => table.columns.map((_, position) => types[copy.columns.indexOf(position)]);
  return files.sources.map((source) => placed(matchColumns(filled, source).map((at) => source.columns[at]?.type)));
}

/** What a COPY brings to the columns that have a shape. */
interface CopiedShapes {
  /** The types in each of its files. */
  readonly known: CopiedTypes[];
  /** VARCHAR for each column whose texts have no known shape in some file. */
  readonly plain: CopiedTypes;
}

/** For a table with no such column this is empty, and reads nothing. */
export async function copiedShapes(table: Table, copy: CopyFrom, access: FileAccess): Promise<CopiedShapes> {
  const types = copy.columns.map((position) => table.columns[position].type);
  if (types.every((type) => shapeOf(type) === type)) return { known: [], plain: [] };
  // The COPY itself tells what is wrong with a file, and accepts an empty one.
  const known = await access
    .quietly(() => typesIn(table, copy, access))
    .catch((error) => {
      if (error instanceof SinterError && ['INVALID_FILE', 'INVALID_VALUE'].includes(error.code)) return [];
      throw error;
    });
  const isKnown = (at: number) =>
    known.length > 0 && known.every((types) => !types[at] || shapeOf(types[at]) !== types[at]);
  return {
    known,
    plain: table.columns.map((_, at) => (copy.columns.includes(at) && !isKnown(at) ? VARCHAR : undefined)),
  };
}
