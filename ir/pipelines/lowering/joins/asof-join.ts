import { ref } from '../../../expressions/build.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { estimateRows } from '../../../optimiser/estimates/cardinality.ts';
import { asofOrder } from '../../../plans/ordering.ts';
import type { AsofJoin } from '../../../plans/plan.ts';
import type { RowStore } from '../../stores.ts';
import { asCoded } from '../codes/dictionaries.ts';
import { Projection } from '../projection.ts';
import {
  alsoReading,
  type Demand,
  demanded,
  demanding,
  extend,
  fill,
  type Lowering,
  nameOf,
  type Stream,
  storeFormatFor,
} from '../stream.ts';
import { flag, padding } from './padding.ts';

/** Sorts the right input into a store, which each left row then searches. */
export function lowerAsofJoin(lowering: Lowering, join: AsofJoin, demand: Demand): Stream {
  const { specialiser } = lowering;
  const right = lowering.lower(join.right, demanding(demand.columns, join.rightKeys));
  const left = lowering.lower(join.left, alsoReading(demand, join.leftKeys));
  const projection = new Projection(lowering, right);

  // Text that must be equal, and is coded on both sides, meets in the right side's dictionary.
  const pairs = join.leftKeys.map((key, at): [sought: Expr, stored: Expr] => {
    const [sought, stored] = [specialiser.specialise(key, left), specialiser.specialise(join.rightKeys[at], right)];
    const [from, to] = [sought, stored].map(asCoded);
    if (!from || !to || at === join.leftKeys.length - 1) return [sought, stored];
    return [specialiser.translate(from.dictionary, from.code, to.dictionary), to.code];
  });
  const order = asofOrder(join, join.rightKeys).map(({ expr, ...ordering }, at) => ({
    ...ordering,
    column: projection.columnFor(pairs[at][1], nameOf(expr)),
  }));
  const values = projection.projectAll(demanded(right, demand.columns));
  const { columns } = projection;
  const format = storeFormatFor(lowering, columns, estimateRows(join.right));
  const store: RowStore = { kind: 'rows', name: lowering.name('asof'), ...format, columns, order };
  fill(lowering, right, { kind: 'collect', store, values: projection.values });

  const { padded, bindings } = padding(columns, values);
  const mark = flag('found');
  const keys = pairs.map(([sought]) => sought);
  const takesEqual = join.operator.endsWith('=');
  return extend(left, { kind: 'asof', store, keys, takesEqual, padded, mark }, [...bindings, [join.mark, ref(mark)]]);
}
