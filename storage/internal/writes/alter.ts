import type { ColumnDefinition, TableSchema } from '../../../ir/catalog.ts';
import { definitionOfTable, withoutColumn } from '../../../ir/constraints.ts';
import { SinterError } from '../../../ir/errors.ts';
import { literal } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { partColumns, shreddedValues, storedColumn, withPartColumns } from '../../../ir/shredding.ts';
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
    let draft: DraftTable = { ...definitionOfTable(table), groups: table.groups };
    for (const change of changes) draft = yield* apply(draft, change, blocks);
    return new Table(table.memory, draft, draft.groups);
  } finally {
    blocks.close();
  }
}

function* apply(draft: DraftTable, change: TableChange, blocks: BlockScope): Resumable<DraftTable> {
  switch (change.kind) {
    case 'addColumn':
      return yield* addDeclaredColumn(draft, change.column, change.fill, blocks);
    case 'dropColumn':
      return [change.position, ...partsOf(draft, change.position)].reduceRight(dropColumn, draft);
    case 'renameColumn': {
      const renamed = { ...draft.columns[change.position], name: change.name };
      return {
        ...draft,
        columns: withPartColumns(draft.columns.with(change.position, renamed).filter(({ isPart }) => !isPart)),
      };
    }
    case 'setCompression':
      if (draft.columns[change.position].shredded)
        throw new SinterError(
          'UNSUPPORTED',
          'SET COMPRESSION of a struct is not supported; each field gets its own format',
        );
      return yield* setCompression(draft, change.position, change.compression, blocks);
    case 'redefine': {
      const stored = change.schema.columns.map((column, i) =>
        draft.columns[i].shredded ? storedColumn(column) : column,
      );
      return { ...change.schema, columns: withPartColumns(stored), groups: draft.groups };
    }
    case 'renameTable':
      return { ...draft, name: change.name };
  }
}

/** The positions of the columns that hold a struct's fields. */
function partsOf({ columns }: DraftTable, position: number): number[] {
  const counts = columns.map(({ name, shredded }) => partColumns(name, shredded).length);
  const first = counts.slice(position).reduce((start, count) => start - count, columns.length);
  return Array.from({ length: counts[position] }, (_, nth) => first + nth);
}

/** The column goes after the declared ones, and the fields of a struct after all. */
function* addDeclaredColumn(
  draft: DraftTable,
  declared: ColumnDefinition,
  fill: Scalar,
  blocks: BlockScope,
): Resumable<DraftTable> {
  const columns = withPartColumns([storedColumn(declared)]);
  const fills = columns[0].shredded
    ? shreddedValues(literal(declared.type, fill)).map((value) => evaluate(value))
    : [fill];
  let added = draft;
  for (const [i, column] of columns.entries()) added = yield* addColumn(added, column, fills[i], blocks);
  const [from, to] = [draft.columns.length, draft.columns.filter(({ isPart }) => !isPart).length];
  const moved = <T>(items: readonly T[]): T[] => items.toSpliced(from, 1).toSpliced(to, 0, items[from]);
  return {
    ...added,
    columns: moved(added.columns),
    groups: added.groups.map((group) => ({ ...group, segments: moved(group.segments) })),
  };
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

function dropColumn(draft: DraftTable, position: number): DraftTable {
  const groups = draft.groups.map((group) => ({ ...group, segments: group.segments.toSpliced(position, 1) }));
  return { ...withoutColumn(draft, position), groups };
}
