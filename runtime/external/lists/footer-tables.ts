import { expected } from '../../../ir/errors.ts';
import type { FileReference, FooterView } from '../../../ir/files.ts';
import { loadBatches } from '../../../storage/internal/loading/load.ts';
import { Table } from '../../../storage/internal/table.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { FileAccess } from '../access.ts';
import type { LoadedFiles } from '../tables/opened-table.ts';

/** A table of what the footers of some Parquet files say. */
export async function loadFooters(
  view: FooterView,
  reference: FileReference,
  memory: Memory,
  access: FileAccess,
): Promise<LoadedFiles> {
  const opened = await access.open({ ...reference, options: { format: 'parquet' } });
  const files = expected(opened.format === 'typed' ? opened.parquet : undefined, 'Parquet files');
  const { columns, rowsOf } = (await import('../../../storage/external/parquet/metadata/footer-views.ts'))
    .FOOTER_TABLES[view];
  const definitions = columns.map((column) => ({ ...column, notNull: false }));
  const empty = Table.empty(memory, { name: reference.patterns.join(', '), columns: definitions, keys: [] });
  function* batches() {
    for (const { file } of files) {
      access.throwIfCancelled();
      yield rowsOf(file);
    }
  }
  return { columns, table: await loadBatches(empty, batches(), access.threads) };
}
