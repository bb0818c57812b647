import type { TableSchema } from '../../../ir/catalog.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import { sameType } from '../../../ir/types.ts';
import { Table } from '../table.ts';

/** The source of a query that only picks columns, and their positions in it. */
export function pickedFrom({ plan: whole, columns }: Query): { source: TableSource; positions: number[] } | undefined {
  // A computed column that is picked is not found in the scan, and the others do not matter.
  const plan = whole.kind === 'compute' ? whole.input : whole;
  if (plan.kind !== 'scan') return undefined;
  const positions = columns.map((wanted) => plan.columns.find(({ column }) => column === wanted)?.index ?? -1);
  return positions.includes(-1) ? undefined : { source: plan.table, positions };
}

/** The same, if that is a stored table. */
export function pickedColumns(query: Query): { source: Table; positions: number[] } | undefined {
  const picked = pickedFrom(query);
  return picked?.source instanceof Table ? { ...picked, source: picked.source } : undefined;
}

/**
 * A new table that shares the segments of another, if its query only picks columns. This is how
 * `CREATE TABLE t AS SELECT * FROM 'file.csv'` keeps what was loaded, and never holds the rows uncompressed.
 */
export function sharedCopy(schema: TableSchema, query: Query): Table | undefined {
  const picked = pickedColumns(query);
  if (!picked) return undefined;
  const { source, positions } = picked;
  if (!positions.every((position, i) => sameType(source.columns[position].type, schema.columns[i].type)))
    return undefined;
  const groups = source.groups.map((group) => ({
    ...group,
    segments: positions.map((position) => group.segments[position]),
  }));
  return new Table(source.memory, schema, groups);
}
