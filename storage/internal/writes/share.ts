import type { TableSchema } from '../../../ir/catalog.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { sameType } from '../../../ir/types.ts';
import { storedTable, Table } from '../table.ts';

/**
 * A new table that shares the segments of another, if its query only picks columns. This is how
 * `CREATE TABLE t AS SELECT * FROM 'file'` keeps what was loaded, and never holds the rows uncompressed.
 */
export function sharedCopy(schema: TableSchema, { plan, columns }: Query): Table | undefined {
  if (plan.kind !== 'scan') return undefined;
  const source = storedTable(plan.table);
  const positions = columns.map((wanted) => plan.columns.find(({ column }) => column === wanted)?.index ?? -1);
  if (
    !positions.every((position, i) => position >= 0 && sameType(source.columns[position].type, schema.columns[i].type))
  )
    return undefined;
  const groups = source.groups.map((group) => ({
    ...group,
    segments: positions.map((position) => group.segments[position]),
  }));
  return new Table(source.memory, schema, groups);
}
