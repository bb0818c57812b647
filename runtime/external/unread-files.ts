import { indexOfName } from '../../ir/catalog.ts';
import { nullOf } from '../../ir/functions/typing/constants.ts';
import { compute } from '../../ir/plans/build.ts';
import type { Plan } from '../../ir/plans/plan.ts';
import { rewriteNodes } from '../../ir/plans/rewrite.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { UnreadSource } from '../../ir/sources/unread-source.ts';
import { unionOfColumns } from '../../storage/external/interchange/append.ts';
import type { BatchSource, RowFilter } from '../../storage/external/interchange/batches.ts';
import { checkedVector } from '../../storage/external/interchange/decoding.ts';
import { type FileConstants, zoneMapOfValues } from '../../storage/external/interchange/file-constants.ts';

/** Files of which only the columns and the numbers of rows are known. */
export class UnreadFiles extends UnreadSource {
  constructor(
    name: string,
    readonly sources: readonly BatchSource[],
    columns = unionOfColumns(sources),
  ) {
    super(
      name,
      columns,
      sources.reduce((sum, source) => sum + source.rowCount, 0),
    );
  }

  /** The same files with more columns, which come last and take the place of any that has their name. */
  extended(added: readonly FileConstants[]): UnreadFiles {
    const own = this.columns.filter(({ name }) => indexOfName(added, name) < 0);
    const sources = this.sources.map((source, file) => extendedFile(source, added, file));
    return new UnreadFiles(this.name, sources, [...own, ...added]);
  }
}

function extendedFile(source: BatchSource, added: readonly FileConstants[], file: number): BatchSource {
  const constantOf = (position: number) => (position < added.length ? added[position] : undefined);
  const zoneMapOf = (name: string) => {
    const value = added[indexOfName(added, name)]?.values[file];
    return value === undefined ? undefined : zoneMapOfValues([value]);
  };
  return {
    name: source.name,
    columns: [...added, ...source.columns],
    rowCount: source.rowCount,
    async *batches(positions, filter, pause) {
      const own = positions.filter((at) => !constantOf(at)).map((at) => at - added.length);
      const ownFilter: RowFilter | undefined =
        filter && ((ownMapOf) => filter((name) => zoneMapOf(name) ?? ownMapOf(name)));
      for await (const { count, vectors } of source.batches(own, ownFilter, pause)) {
        let next = 0;
        const vectorOf = (constant: FileConstants | undefined) =>
          constant ? checkedVector(constant.type, count, () => constant.values[file]) : vectors[next++];
        yield { count, vectors: positions.map(constantOf).map(vectorOf) };
      }
    },
  };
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
