import { type FileReference, formatNamedBy } from '../../ir/files.ts';
import type { CopyFrom } from '../../ir/statement.ts';
import { readDelimited } from '../../storage/external/delimited/read.ts';
import { invalidFile } from '../../storage/external/files/faults.ts';
import { appendSources, matchColumns } from '../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';
import { readJson } from '../../storage/external/json/read.ts';
import { loadText, type TextInput } from '../../storage/external/text/load.ts';
import { type CopyTarget, TextTable } from '../../storage/external/text/text-table.ts';
import { Table } from '../../storage/internal/table.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import type { FileAccess, OpenFiles } from './access.ts';
import type { LoadedFiles } from './tables/opened-table.ts';

export type OpenText = Exclude<OpenFiles, { format: 'typed' }>;

function textTableFor(
  { format, sources }: OpenText,
  { options, referenced }: FileReference,
  target?: CopyTarget,
): TextTable {
  // What COPY reads may be PostgreSQL's text format, unless the statement or the extension says otherwise.
  const nullTexts = target && !options.format && !formatNamedBy(sources[0].name) ? ['', '\\N'] : undefined;
  if (format !== 'json') return new TextTable({ nullTexts, ...options, format }, referenced, target);
  return new TextTable({ ...options, format, decimalSeparator: '.' }, referenced, target);
}

/** Some open files, before anything is known of their columns. */
export function textInputFor(
  files: OpenText,
  reference: FileReference,
  { notify }: FileAccess,
  target?: CopyTarget,
): TextInput {
  const format = files.format === 'json' ? readJson : readDelimited;
  return { sources: files.sources, format, textTable: textTableFor(files, reference, target), notify };
}

const fill = (input: TextInput, access: FileAccess, base: () => Table): Promise<Table> =>
  access.loading(() => loadText({ ...input, threads: access.threads, base }));

/** The columns of text files, and a new table with those that the statement mentions. */
export async function loadTextFiles(
  files: OpenText,
  reference: FileReference,
  memory: Memory,
  access: FileAccess,
): Promise<LoadedFiles> {
  const input = textInputFor(files, reference, access);
  const { textTable } = input;
  const name = reference.patterns.join(', ');
  const base = () =>
    Table.empty(memory, { name, columns: textTable.readers.map(({ definition }) => definition), keys: [] });
  const filled = await fill(input, access, base);
  // The shapes of nested values are known only now.
  const table = new Table(memory, base(), filled.groups);
  filled.release();
  if (textTable.columns.length > 0) return { columns: textTable.columns, table, fileRows: textTable.fileRows };
  table.release();
  throw invalidFile(name, 'the file is empty, so its columns are unknown');
}

/** The table with the rows of a statement's files. */
export async function copyFrom(table: Table, copy: CopyFrom, access: FileAccess): Promise<Table> {
  const files = await access.open(copy.file);
  if (files.format === 'typed') return access.loading(() => appendTyped(table, files.sources, copy, access));
  const target = { columns: table.columns, filled: copy.columns, defaults: copy.defaults };
  return fill(textInputFor(files, copy.file, access, target), access, () => table);
}

function appendTyped(
  table: Table,
  sources: readonly BatchSource[],
  { columns, defaults }: CopyFrom,
  access: FileAccess,
): Promise<Table> {
  const filled = columns.map((position) => table.columns[position]);
  const positionsIn = (source: BatchSource): number[] => {
    const matches = matchColumns(filled, source);
    const unused = source.columns.find((_, position) => !matches.includes(position));
    if (unused) access.notify(`${source.name}: the column "${unused.name}" fills none of the table's`);
    return table.columns.map((_, position) => matches[columns.indexOf(position)] ?? -1);
  };
  return appendSources(table, sources, { positionsIn, defaults, threads: access.threads });
}
