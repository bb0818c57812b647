import { indexOfName } from '../../ir/catalog.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { sameType } from '../../ir/types.ts';
import { positionsByName } from '../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';
import type { Table } from '../../storage/internal/table.ts';
import { pickedFrom } from '../../storage/internal/writes/share.ts';
import type { FileAccess } from './access.ts';

/** The table with the rows of a query that only picks columns of files, if those can be loaded without a scan. */
export async function appendPickedFiles(table: Table, query: Query, access: FileAccess): Promise<Table | undefined> {
  const picked = pickedFrom(query);
  const sources = picked && access.loadable.get(picked.source);
  if (!sources) return undefined;
  const wanted = picked.positions.map((position) => picked.source.columns[position]);
  // Only a scan finds a part of a nested column.
  if (!wanted.every(({ type, isPart }, at) => !isPart && sameType(type, table.columns[at].type))) return undefined;
  // Only a scan reads binary values as the text that other files have in their column.
  const isBinary = ({ columns }: BatchSource, name: string) =>
    columns[indexOfName(columns, name)]?.type.kind === 'blob';
  if (wanted.some(({ name, type }) => type.kind !== 'blob' && sources.some((each) => isBinary(each, name))))
    return undefined;
  const positionsIn = (source: BatchSource) => positionsByName(wanted, source, access.notify);
  return access.loading(async () =>
    sources.at(0)?.appendAll?.(table, sources, { positionsIn, threads: access.threads }),
  );
}
