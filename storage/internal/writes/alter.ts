import type { ColumnDefinition, TableSchema } from '../../../ir/catalog.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import type { TableChange } from '../../../ir/statement.ts';
import { BlockScope } from '../../memory/block.ts';
import type { RowGroup, Segment } from '../segment.ts';
import { encodeSegment } from '../segments/encode.ts';
import { builderFor } from '../segments/group-builder.ts';
import { unlessDeclined } from '../segments/proposal.ts';
import { transformSegment } from '../segments/transform.ts';
import { Table } from '../table.ts';
import { mergeGroups } from './tail.ts';

interface DraftTable extends TableSchema {
  readonly groups: readonly RowGroup[];
}

/** The table after all the changes. Only a change of compression touches stored segments. */
export function* alterTable(table: Table, changes: readonly TableChange[]): Resumable<Table> {
  const blocks = new BlockScope(table.memory);
  try {
    const { name, columns, keys, groups } = table;
    let draft: DraftTable = { name, columns, keys, groups };
    for (const change of changes) draft = yield* apply(draft, change, blocks);
    return new Table(table.memory, draft, draft.groups);
  } finally {
    blocks.close();
  }
}

function* apply(draft: DraftTable, change: TableChange, blocks: BlockScope): Resumable<DraftTable> {
  switch (change.kind) {
    case 'addColumn':
      return yield* addColumn(draft, change.column, change.fill, blocks);
    case 'dropColumn':
      return dropColumn(draft, change.position);
    case 'renameColumn': {
      const renamed = { ...draft.columns[change.position], name: change.name };
      return { ...draft, columns: draft.columns.with(change.position, renamed) };
    }
    case 'setCompression':
      return yield* setCompression(draft, change.position, change.compression, blocks);
    case 'renameTable':
      return { ...draft, name: change.name };
  }
}

function* addColumn(
  draft: DraftTable,
  column: ColumnDefinition,
  fill: Scalar,
  blocks: BlockScope,
): Resumable<DraftTable> {
  let previous: Segment | undefined;
  const groups: RowGroup[] = [];
  for (const group of draft.groups) {
    if (previous?.rows !== group.rows) {
      const builder = builderFor(column, group.rows);
      for (let row = 0; row < group.rows; row++) builder.add(fill);
      previous = encodeSegment(column, builder.take(), previous, blocks);
      yield 0;
    }
    groups.push({ ...group, segments: [...group.segments, previous] });
  }
  return { ...draft, columns: [...draft.columns, column], groups };
}

function* setCompression(
  draft: DraftTable,
  position: number,
  compression: string | undefined,
  blocks: BlockScope,
): Resumable<DraftTable> {
  const column = { ...draft.columns[position], compression };
  const columns = draft.columns.with(position, column);
  const groups: RowGroup[] = [];
  for (const group of draft.groups) {
    const transformed = (): RowGroup[] => {
      const segment = transformSegment(column, group.segments[position], groups.at(-1)?.segments[position], blocks);
      return [{ ...group, segments: group.segments.with(position, segment) }];
    };
    // The values that the format cannot hold may all be in deleted rows.
    const purged = () => mergeGroups({ columns, after: groups, blocks }, [group]);
    groups.push(...(group.live ? (unlessDeclined(transformed) ?? purged()) : transformed()));
    yield 0;
  }
  return { ...draft, columns, groups };
}

/** As in PostgreSQL, a key goes with any of its columns. */
function dropColumn({ name, columns, keys, groups }: DraftTable, position: number): DraftTable {
  return {
    name,
    columns: columns.toSpliced(position, 1),
    keys: keys
      .filter((key) => !key.columns.includes(position))
      .map((key) => ({ ...key, columns: key.columns.map((column) => (column > position ? column - 1 : column)) })),
    groups: groups.map((group) => ({ ...group, segments: group.segments.toSpliced(position, 1) })),
  };
}
