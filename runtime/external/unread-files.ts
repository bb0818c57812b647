import { indexOfName } from '../../ir/catalog.ts';
import { internalError } from '../../ir/errors.ts';
import type { FileColumn } from '../../ir/files.ts';
import { nullOf } from '../../ir/functions/typing/constants.ts';
import { compute } from '../../ir/plans/build.ts';
import type { Plan } from '../../ir/plans/plan.ts';
import { rewriteNodes } from '../../ir/plans/rewrite.ts';
import { blindEstimates, type ColumnEstimates, type ColumnFacts, factsOfType } from '../../ir/sources/statistics.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { unionOfColumns } from '../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';

/** Parquet or Arrow files of which only the footers are known. A query on them can be planned, but not yet run. */
export class UnreadFiles implements TableSource {
  readonly columns: readonly FileColumn[];
  readonly rowCount: number;

  constructor(
    readonly name: string,
    readonly sources: readonly BatchSource[],
  ) {
    this.columns = unionOfColumns(sources);
    this.rowCount = sources.reduce((sum, source) => sum + source.rowCount, 0);
  }

  facts(column: number): ColumnFacts {
    return factsOfType(this.columns[column].type);
  }

  estimates(): ColumnEstimates {
    return blindEstimates(this.rowCount);
  }

  dictionary(): undefined {
    return undefined;
  }

  rowGroups(): never {
    throw internalError(`${this.name} was scanned before it was loaded`);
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
