import type { Column } from '../../../ir/expressions/expression.ts';
import { scanOf } from '../../../ir/plans/build.ts';
import type { AsofJoin } from '../../../ir/plans/plan.ts';
import { rowBytes } from './breakers.ts';
import { byHash, tookAll } from './hashing.ts';
import type { Pieces, Spiller } from './piece.ts';
import { subrelation } from './subplans.ts';

/** Partitions both inputs by a hash of the keys that must be equal. The right rows of one such key must fit in memory. */
export async function* divideAsofJoin(
  spiller: Spiller,
  join: AsofJoin,
  wanted: readonly Column[],
  parts: number,
  level = 0,
): Pieces {
  const partition = async (side: 'left' | 'right') => {
    const { columns } = subrelation({ plan: join, columns: wanted }, join[side]);
    const routing = byHash(join[`${side}Keys`].slice(0, -1), parts, level);
    return { columns, tables: await spiller.partition({ plan: join[side], columns }, routing) };
  };
  const [left, right] = [await partition('left'), await partition('right')];
  for (const [part, stored] of right.tables.entries()) {
    if (left.tables[part].rowCount === 0) continue;
    const plan = { ...join, left: scanOf(left.tables[part], left.columns), right: scanOf(stored, right.columns) };
    const bytes = stored.rowCount * rowBytes(right.columns);
    const again = () => divideAsofJoin(spiller, plan, wanted, spiller.partsFor(bytes), level + 1);
    yield { plan, divide: tookAll(stored, right.tables) ? undefined : again };
  }
}
