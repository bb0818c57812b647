import type { TableSchema } from '../../../ir/catalog.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { sameType } from '../../../ir/types.ts';
import { Table } from '../table.ts';

/**
 * A new table that shares the segments of another, if its query only picks columns. This is how
 * `CREATE TABLE t AS SELECT * FROM 'file'` keeps what was loaded, and never holds the rows uncompressed.
 */
export function sharedCopy(schema: TableSchema, { plan: whole, columns }: Query): Table | undefined {
  // A computed column that is picked is not found in the scan, and the others do not matter.
  const plan = whole.kind === 'compute' ? whole.input : whole;
  if (plan.kind !== 'scan' || !(plan.table instanceof Table)) return undefined;
  const source = plan.table;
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
