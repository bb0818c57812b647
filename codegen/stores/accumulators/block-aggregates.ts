import { domainOf } from '../../../ir/expressions/domain.ts';
import type { FedAggregate } from '../../../ir/pipelines/stores.ts';
import { familyOf } from '../../../ir/types.ts';
import { LaneBlock } from '../../lanes/block.ts';
import type { BlockColumns } from '../../lanes/columns.ts';
import { SimdEligibility } from '../../lanes/eligibility.ts';
import { shapeFor } from '../../lanes/lanes.ts';
import type { MaskedRows } from '../../lanes/mask.ts';
import { Wide } from '../../values/wide.ts';
import { allOf, i32 } from '../../wasm/int.ts';
import type { State } from './state.ts';
import { choosing, counting, type Subtotal, summing, summingInOrder } from './subtotals.ts';
import { addToTotal } from './totals.ts';

/** A sum of doubles waits for each addition, for a dropped row too, so it needs this percentage of the rows to pay. */
const ORDERED_SUM_PAYS_ABOVE = 90;

/** The percentage of the rows that an aggregate needs before SIMD pays; absent if SIMD cannot do it. */
export function blocksPayAbove(
  { accumulator: { update }, args }: FedAggregate,
  columns: BlockColumns,
): number | undefined {
  const operand = args.at(0);
  if (update === 'count' && (!operand || operand.kind === 'column')) return 0;
  if (!operand || typeof update === 'function' || !['count', 'sum', 'min', 'max'].includes(update)) return undefined;
  if (!new SimdEligibility(columns).value(operand)) return undefined;
  const decoding = columns.lanesPayAbove(args);
  if (familyOf(operand.type) === 'float')
    return update === 'sum' ? Math.max(decoding, ORDERED_SUM_PAYS_ABOVE) : undefined;
  return decoding;
}

/** Adds the wanted rows of one morsel, which all belong to one group, in SIMD. */
export function aggregateBlocks(
  states: readonly State[],
  columns: BlockColumns,
  rows: Pick<MaskedRows, 'forBlocks'>,
): void {
  if (states.length === 0) return;
  const [{ kernel, store }] = states;
  const { code } = kernel;
  const subtotals = states.map((state) => subtotalFor(state, columns));
  rows.forBlocks(`aggregate:${store.name}`, (first, wanted) => {
    const block = new LaneBlock(kernel, columns, first);
    for (const [at, { aggregate }] of states.entries()) {
      const operand = aggregate.args.at(0);
      subtotals[at].add(block, code.let('rows', allOf([wanted, operand && block.present(operand)])));
    }
  });
  for (const [at, state] of states.entries()) subtotals[at].finish(state);
}

function subtotalFor(state: State, columns: BlockColumns): Subtotal {
  const { aggregate } = state;
  const { code } = state.kernel;
  const { update } = aggregate.accumulator;
  if (update === 'count') return counting(code);
  const [[operand], [{ name }]] = [aggregate.args, aggregate.columns];
  if (update === 'min' || update === 'max') return choosing(code, name, update, operand);
  if (familyOf(operand.type) === 'float') return summingInOrder(state, operand);
  const frame = operand.kind === 'column' && columns.frame(operand.column);
  if (!frame || aggregate.mayOverflow)
    return summing(code, name, domainOf(operand).range, (block) => block.values(operand));
  // The offsets are summed in their own narrow lanes, and the base is added once for all the rows.
  const offsets = summing(code, name, frame.range, (block) =>
    frame.offsets(block.first, shapeFor(frame.range)).pinned(code, 'offsets'),
  );
  const count = code.variable('count', i32(0));
  return {
    add(block, rows) {
      offsets.add(block, rows);
      count.set(count.add(rows.popcount()));
    },
    finish(state) {
      addToTotal(state, { native: Wide.product(code, frame.base.to(64), count.to(64)) });
      offsets.finish(state);
    },
  };
}
