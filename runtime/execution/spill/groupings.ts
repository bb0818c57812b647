import { ref } from '../../../ir/expressions/build.ts';
import { scanOf } from '../../../ir/plans/build.ts';
import type { AggregateNode, Plan } from '../../../ir/plans/plan.ts';
import { rowBytes } from './breakers.ts';
import { byHash, tookAll } from './hashing.ts';
import type { Pieces, Spiller } from './piece.ts';
import { keyed } from './subplans.ts';

/** Partitions the input by a hash of the keys. A group lies in one partition, where its rows keep their order. */
export function divideGrouping(spiller: Spiller, node: AggregateNode, firstParts: number): Pieces {
  const keys = node.keys.map(({ expr }) => expr);
  const { input, positions, over } = keyed(node, [], keys);
  const { columns } = input;
  const stored = positions.map((at) => ref(columns[at]));
  async function* divide(plan: Plan, parts: number, level: number): Pieces {
    const tables = await spiller.partition({ plan, columns }, byHash(stored, parts, level));
    for (const table of tables.filter(({ rowCount }) => rowCount > 0)) {
      const again = () =>
        divide(scanOf(table, columns), spiller.partsFor(table.rowCount * rowBytes(columns)), level + 1);
      yield { plan: over(table), divide: tookAll(table, tables) ? undefined : again };
    }
  }
  return divide(input.plan, firstParts, 0);
}
