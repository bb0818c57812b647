import type { Column } from '../../../ir/expressions/expression.ts';
import { partitionOrder } from '../../../ir/plans/ordering.ts';
import type { Sort, SortKey, Window } from '../../../ir/plans/plan.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { rowBytes } from './breakers.ts';
import { tookAll } from './hashing.ts';
import type { Pieces, Spiller } from './piece.ts';
import { partitionByRange } from './ranges.ts';
import { keyed } from './subplans.ts';

/** Partitions the input into ranges of the keys. Sorted one after another, they need no merging. */
export function divideSort(spiller: Spiller, node: Sort, wanted: readonly Column[]): Pieces {
  return divideInOrder(spiller, node, wanted, node.keys);
}

/** Ranges of the PARTITION BY keys keep each partition whole, and the rows in the order that they have in memory. */
export function divideWindow(spiller: Spiller, node: Window, wanted: readonly Column[]): Pieces {
  return divideInOrder(spiller, node, wanted, partitionOrder(node));
}

async function* divideInOrder(
  spiller: Spiller,
  node: Sort | Window,
  wanted: readonly Column[],
  keys: readonly SortKey[],
): Pieces {
  const exprs = keys.map(({ expr }) => expr);
  const { input, positions, over } = keyed(node, wanted, exprs);
  const { columns } = input;
  const order = keys.map((key, i) => ({ ...key, index: positions[i] }));
  async function* divide(whole: Table): Pieces {
    const parts = spiller.partsFor(whole.rowCount * rowBytes(columns));
    const tables = await partitionByRange(spiller, whole, columns, { order, parts, splitsTies: node.kind === 'sort' });
    for (const table of tables.filter(({ rowCount }) => rowCount > 0)) {
      yield { plan: over(table), divide: tookAll(table, tables) ? undefined : () => divide(table) };
    }
  }
  // The bounds of the ranges can be chosen only once all of the input has been seen.
  const whole = await spiller.store(input);
  if (whole.rowCount === 0) return;
  if (keys.length === 0) yield { plan: over(whole) };
  else yield* divide(whole);
}
