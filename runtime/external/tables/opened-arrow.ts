import type { FileReference } from '../../../ir/files.ts';
import type { ArrowSource } from '../../../storage/external/arrow/read.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { FileAccess } from '../access.ts';
import type { OpenedTable } from './opened-table.ts';

/** The table of some Arrow files, which serves one statement. */
export async function openedArrow(
  files: readonly ArrowSource[],
  { patterns, referenced }: FileReference,
  memory: Memory,
  access: FileAccess,
): Promise<OpenedTable> {
  const { ArrowTable } = await import('../../../storage/external/arrow/scan/table.ts');
  const table = new ArrowTable(
    patterns.join(', '),
    files,
    memory,
    access.progressIn(files.map(({ source }) => source)),
  );
  await table.readDictionaries(referenced);
  return { contents: () => ({ columns: table.columns.filter(({ isPart }) => !isPart), table }) };
}
