import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Resumable } from '../../../ir/resumable.ts';
import { clearBit, fullBitmap } from '../../bitmap.ts';
import { withBlocks } from '../../memory/block.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { RowGroup } from '../segment.ts';
import { Table } from '../table.ts';

/** A table's new state, and how many rows the write changed. */
export interface ChangedTable {
  readonly table: Table;
  readonly count: number;
}

function copyOfMask({ live, rows }: RowGroup): Uint8Array {
  return live?.read((view) => new Uint8Array(view.buffer, view.byteOffset, live.size).slice()) ?? fullBitmap(rows);
}

/** The table without the rows that have the ids in these lists. Only masks change. An id may be repeated. */
export function* deleteRows(table: Table, rowIds: readonly Vector['values'][]): Resumable<ChangedTable> {
  const edits: { readonly mask: Uint8Array; liveCount: number }[] = [];
  const remove = (rowId: number): void => {
    const index = Math.floor(rowId / GROUP_ROWS);
    edits[index] ??= { mask: copyOfMask(table.groups[index]), liveCount: table.groups[index].liveCount };
    if (clearBit(edits[index].mask, rowId % GROUP_ROWS)) edits[index].liveCount--;
  };
  for (const ids of rowIds) {
    for (let start = 0; start < ids.length; start += GROUP_ROWS) {
      for (let at = start; at < Math.min(ids.length, start + GROUP_ROWS); at++) remove(Number(ids[at]));
      yield 0;
    }
  }
  return withBlocks(table.memory, (blocks) => {
    const groups = table.groups.flatMap((group, index) => {
      if (!edits[index]) return [group];
      const { mask, liveCount } = edits[index];
      return liveCount > 0 ? [{ ...group, live: blocks.store(mask), liveCount }] : [];
    });
    const remaining = new Table(table.memory, table, groups);
    return { table: remaining, count: table.rowCount - remaining.rowCount };
  });
}
