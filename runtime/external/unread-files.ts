import { indexOfName } from '../../ir/catalog.ts';
import { nullOf } from '../../ir/functions/typing/constants.ts';
import { compute } from '../../ir/plans/build.ts';
import type { Plan } from '../../ir/plans/plan.ts';
import { rewriteNodes } from '../../ir/plans/rewrite.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { UnreadSource } from '../../ir/sources/unread-source.ts';
import { unionOfColumns } from '../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';

/** Parquet or Arrow files of which only the footers are known. */
export class UnreadFiles extends UnreadSource {
  constructor(
    name: string,
    readonly sources: readonly BatchSource[],
  ) {
    super(
      name,
      unionOfColumns(sources),
      sources.reduce((sum, source) => sum + source.rowCount, 0),
    );
  }
}

/** The plan, reading what was loaded of some files in their place. Nothing depends on the columns that were left out. */
export function readingFrom(plan: Plan, files: UnreadFiles, loaded: TableSource): Plan {
  return rewriteNodes(plan, (node) => {
    if (node.kind !== 'scan' || node.table !== files) return node;
    const columns = node.columns.map(({ column, index }) => ({
      column,
      index: indexOfName(loaded.columns, files.columns[index].name),
    }));
    return compute(
      { ...node, table: loaded, columns: columns.filter(({ index }) => index >= 0) },
      columns.filter(({ index }) => index < 0).map(({ column }) => ({ column, expr: nullOf(column.type) })),
    );
  });
}
