import type { Column } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { routingKeys } from '../../../ir/optimiser/joins/condition.ts';
import { compute, scanOf } from '../../../ir/plans/build.ts';
import type { Join, Scan } from '../../../ir/plans/plan.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { rowBytes } from './breakers.ts';
import { byHash, tookAll } from './hashing.ts';
import { type Pieces, type Spiller, within } from './piece.ts';
import { partitionByRange } from './ranges.ts';
import { subrelation } from './subplans.ts';

/** A join of two temporary tables. */
type StoredJoin = Join & Readonly<Record<'left' | 'right', Scan & { readonly table: Table }>>;

const columnsOf = (scan: Scan): Column[] => scan.columns.map(({ column }) => column);

const bytesOf = (scan: Scan): number => scan.table.rowCount * rowBytes(columnsOf(scan));

/** Partitions both inputs by a hash of the keys, so that the rows of a matching pair lie in partitions of one number. */
export async function* divideJoin(
  spiller: Spiller,
  join: Join,
  wanted: readonly Column[],
  parts: number,
  level = 0,
): Pieces {
  const partition = async (side: 'left' | 'right'): Promise<{ tables: Table[]; columns: readonly Column[] }> => {
    const { columns } = subrelation({ plan: join, columns: wanted }, join[side]);
    const keys = routingKeys(join).map((key) => key[side]);
    return { columns, tables: await spiller.partition({ plan: join[side], columns }, byHash(keys, parts, level)) };
  };
  const sides = { left: await partition('left'), right: await partition('right') };
  const stored = join.build ?? 'right';
  for (let part = 0; part < parts; part++) {
    const [left, right] = [sides.left, sides.right].map(({ tables, columns }) => scanOf(tables[part], columns));
    if (left.table.rowCount === 0 && (join.type !== 'full' || right.table.rowCount === 0)) continue;
    const plan = { ...join, left, right };
    const again = () => divideJoin(spiller, plan, wanted, spiller.partsFor(bytesOf(plan[stored])), level + 1);
    const { tables } = sides[stored];
    yield { plan, divide: tookAll(tables[part], tables) ? divisionByRows(spiller, plan) : again };
  }
}

/**
 * Where keys cannot tell the rows apart, or there are none, the left input is cut into blocks. Each is stored in
 * turn while all of the right streams past it. That suits every join but a full one, which is first made into two.
 */
function divisionByRows(spiller: Spiller, join: StoredJoin): (() => Pieces) | undefined {
  if (join.type === 'full') return isVolatile(join.condition) ? undefined : () => halvesOf(spiller, join);
  const swaps = join.type === 'inner' && join.build !== 'left';
  const [left, right] = swaps ? [join.right, join.left] : [join.left, join.right];
  const { rowCount } = left.table;
  if (rowCount <= 1 && (swaps || join.build === 'left')) return undefined;
  return async function* () {
    const columns = columnsOf(left);
    const parts = spiller.partsFor(bytesOf(left));
    const tables = await partitionByRange(spiller, left.table, columns, { order: [], parts, splitsTies: true });
    for (const table of tables.filter((each) => each.rowCount > 0)) {
      const plan: StoredJoin = { ...join, left: scanOf(table, columns), right, build: 'left' };
      yield { plan, divide: divisionByRows(spiller, plan) };
    }
  };
}

/** A full join is a left join, and then the right rows that have no match, beside NULLs. */
async function* halvesOf(spiller: Spiller, join: StoredJoin): Pieces {
  const outer: StoredJoin = { ...join, type: 'left', build: 'left' };
  yield { plan: outer, divide: divisionByRows(spiller, outer) };
  const unmatched: StoredJoin = { ...outer, type: 'anti', left: join.right, right: join.left };
  const nulls = columnsOf(join.left).map((column) => ({ column, expr: nullOf(column.type) }));
  const pieces = [{ plan: unmatched, divide: divisionByRows(spiller, unmatched) }];
  yield* within(pieces, (plan) => compute(plan, nulls));
}
