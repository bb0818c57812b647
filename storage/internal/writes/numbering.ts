import { checkedExact } from '../../../ir/expressions/primitives/exact.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import type { Sequence, SequenceUse } from '../../../ir/sequences.ts';
import type { Numbering } from '../../../ir/statement.ts';
import type { SqlType } from '../../../ir/types.ts';
import { BlockScope } from '../../memory/block.ts';
import type { RowGroup } from '../segment.ts';
import type { ColumnBuilder } from '../segments/column-builder.ts';
import { encodeSegment } from '../segments/encode.ts';
import { builderFor } from '../segments/group-builder.ts';
import { isLive } from '../segments/live-rows.ts';
import { Table } from '../table.ts';
import { appendGroups } from './append.ts';

// Many rows get their serial numbers a segment at a time. They are first loaded without them, on all threads.

/** An empty table for such a load. */
export function unnumbered({ memory, name, columns }: Table, numbering: readonly Numbering[]): Table {
  const isNumbered = (at: number) => numbering.some(({ position }) => position === at);
  const loose = columns.map((column, at) =>
    isNumbered(at) ? { ...column, notNull: false, compression: undefined } : column,
  );
  return Table.empty(memory, { name, columns: loose, keys: [] });
}

/** The table with the rows of that load, numbered in their order. */
export function* appendNumbered(
  table: Table,
  loaded: Table,
  numbering: readonly Numbering[],
  use: SequenceUse,
): Resumable<Table> {
  const blocks = new BlockScope(table.memory);
  try {
    const groups: RowGroup[] = [];
    for (const group of loaded.groups) {
      const segments = [...group.segments];
      for (const { position, sequence } of numbering) {
        const column = table.columns[position];
        const builder = builderFor(column, group.rows);
        const add = (rows: number) => addNumbers(builder, rows, column.type, sequence, use);
        if (!group.live) add(group.rows);
        // A group that has been taken over may have deleted rows, which must use up no numbers.
        else
          for (let row = 0, end = 0; row < group.rows; row = end) {
            const live = isLive(group, row);
            while (end < group.rows && isLive(group, end) === live) end++;
            if (live) add(end - row);
            else for (let i = row; i < end; i++) builder.add(0);
          }
        const previous = (groups.at(-1) ?? table.groups.at(-1))?.segments[position];
        segments[position] = encodeSegment(column, builder.take(), previous, blocks);
      }
      groups.push({ ...group, segments });
      yield 0;
    }
    return yield* appendGroups(table, { columns: table.columns, after: table.groups, blocks }, groups);
  } finally {
    blocks.close();
  }
}

function addNumbers(builder: ColumnBuilder, rows: number, type: SqlType, sequence: Sequence, use: SequenceUse): void {
  for (let left = rows; left > 0; ) {
    const { first, count } = use.take(sequence, left);
    const last = first + BigInt(count - 1) * sequence.increment;
    for (const end of [first, last]) checkedExact(type, end);
    if ([first, last, last - first].every((value) => Number.isSafeInteger(Number(value))))
      builder.addRows(
        { type, values: progression(Number(first), Number(sequence.increment), count), nulls: undefined },
        0,
        count,
      );
    else for (let i = 0; i < count; i++) builder.add(first + BigInt(i) * sequence.increment);
    left -= count;
  }
}

function progression(first: number, step: number, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = first + i * step;
  return values;
}
