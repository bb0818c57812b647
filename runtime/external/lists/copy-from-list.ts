import { indexOfName } from '../../../ir/catalog.ts';
import type { FileColumn, FileReference } from '../../../ir/files.ts';
import type { CopyFrom } from '../../../ir/statement.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { FileAccess } from '../access.ts';
import { copyFrom, loadTextFiles } from '../load.ts';
import { pathColumnsOf, valuesAs } from './path-columns.ts';

/** The columns of a list's first file, and whether they can fill a table's by position. */
async function firstColumns(
  reference: FileReference,
  access: FileAccess,
  memory: Memory,
): Promise<{ columns: readonly FileColumn[]; haveOrder: boolean }> {
  const first = { ...reference, selection: { files: [0] }, referenced: [] };
  const files = await access.open(first);
  if (files.format === 'typed') return { columns: files.sources[0].columns, haveOrder: true };
  if (files.sources[0].size === 0) return { columns: [], haveOrder: false };
  const { columns, table } = await loadTextFiles(files, first, memory, access);
  table.release();
  return { columns, haveOrder: files.format !== 'json' };
}

/**
 * The table with the rows of a statement's files. Their paths fill those of its columns that the files themselves do
 * not. Files whose paths give the same values are loaded together, with those values for the columns' defaults.
 */
export async function copyFromList(table: Table, copy: CopyFrom, access: FileAccess): Promise<Table> {
  const names = (await access.find(copy.file)).map(({ name }) => name);
  const offered = pathColumnsOf(names, copy.file, () => {})
    .map((column) => ({ ...column, position: indexOfName(table.columns, column.name) }))
    .filter(({ isImplicit, position }) => !isImplicit && copy.columns.includes(position));
  if (offered.length === 0) return copyFrom(table, copy, access);
  const own = await access.quietly(() => firstColumns(copy.file, access, table.memory));
  const taken = offered
    .filter(({ name }) => indexOfName(own.columns, name) < 0)
    .map((column) => ({ ...column, values: valuesAs(table.columns[column.position].type, column, names) }));
  if (taken.length === 0 || (own.haveOrder && own.columns.length === copy.columns.length))
    return copyFrom(table, copy, access);

  const columns = copy.columns.filter((position) => taken.every((column) => column.position !== position));
  let current = table;
  current.retain();
  for (let start = 0; start < names.length; ) {
    const [before, first, files] = [current, start, [start++]];
    while (start < names.length && taken.every(({ values }) => values[start] === values[first])) files.push(start++);
    const defaults = [...copy.defaults];
    for (const { position, values } of taken) defaults[position] = values[first];
    const part = { ...copy, file: { ...copy.file, selection: { files } }, columns, defaults };
    current = await copyFrom(before, part, access).finally(() => before.release());
  }
  return current;
}
