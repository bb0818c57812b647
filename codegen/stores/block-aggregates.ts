import { domainOf } from '../../ir/expressions/domain.ts';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { FedAggregate, StoredAggregate } from '../../ir/pipelines/stores.ts';
import { contains, INT64, type Range, spanning } from '../../ir/range.ts';
import { familyOf } from '../../ir/types.ts';
import { LaneBlock } from '../lanes/block.ts';
import type { BlockColumns } from '../lanes/columns.ts';
import { SimdEligibility } from '../lanes/eligibility.ts';
import { type ExactShape, Lanes, shapeFor } from '../lanes/lanes.ts';
import type { MaskedRows } from '../lanes/mask.ts';
import { asInt } from '../values/native.ts';
import type { Code } from '../wasm/code.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { bitsOf } from '../wasm/vec.ts';
import { choose } from './accumulators/choices.ts';
import type { State } from './accumulators/state.ts';
import { addToTotal } from './accumulators/totals.ts';

/** An aggregate over one morsel, kept in locals. */
interface Subtotal {
  /** Takes the rows of a block whose bits are set. */
  add(block: LaneBlock, rows: I32): void;
  /** Adds the outcome to the accumulator. */
  finish(state: State): void;
}

/** The instruction that combines lanes, for each fold but `count` that SIMD can do. */
const FOLDS = { sum: 'add', min: 'min', max: 'max' } as const;

const rangeOfTotal = ({ min, max }: Range): Range => spanning(0n, min * BigInt(GROUP_ROWS), max * BigInt(GROUP_ROWS));

/** Whether SIMD can do an aggregate. Doubles are left out: adding them in another order would give another sum. */
export function fitsBlocks({ accumulator: { update }, args }: FedAggregate, columns: BlockColumns): boolean {
  const operand = args.at(0);
  if (update === 'count' && (!operand || operand.kind === 'column')) return true;
  if (!operand || typeof update === 'function' || !(update === 'count' || update in FOLDS)) return false;
  if (familyOf(operand.type) !== 'exact' || !new SimdEligibility(columns).value(operand)) return false;
  return update !== 'sum' || contains(INT64, rangeOfTotal(domainOf(operand).range));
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
  const subtotals = states.map(({ aggregate }) => subtotalFor(code, aggregate, columns));
  rows.forBlocks(`aggregate:${store.name}`, (first, wanted) => {
    const block = new LaneBlock(kernel, columns, first);
    for (const [at, { aggregate }] of states.entries()) {
      const operand = aggregate.args.at(0);
      subtotals[at].add(block, code.let('rows', allOf([wanted, operand && block.present(operand)])));
    }
  });
  for (const [at, state] of states.entries()) subtotals[at].finish(state);
}

function subtotalFor(code: Code, aggregate: FedAggregate, columns: BlockColumns): Subtotal {
  if (aggregate.accumulator.update === 'count') return counting(code);
  const [operand] = aggregate.args;
  const frame = aggregate.accumulator.update === 'sum' && operand.kind === 'column' && columns.frame(operand.column);
  if (!frame || aggregate.mayOverflow)
    return folding(code, aggregate, domainOf(operand).range, (block) => block.values(operand));
  // The offsets are summed in their own narrow lanes, and the base is added once for all the rows.
  const offsets = folding(code, aggregate, frame.range, (block) =>
    frame.offsets(block.first, shapeFor(frame.range)).pinned(code, 'offsets'),
  );
  const count = code.variable('count', i32(0));
  return {
    add(block, rows) {
      offsets.add(block, rows);
      count.set(count.add(rows.popcount()));
    },
    finish(state) {
      addToTotal(state, { native: frame.base.to(64).mul(count.to(64)) });
      offsets.finish(state);
    },
  };
}

function counting(code: Code): Subtotal {
  const count = code.variable('count', i32(0));
  return {
    add: (_, rows) => count.set(count.add(rows.popcount())),
    finish: (state) => addToTotal(state, { native: count }),
  };
}

/** Each lane folds its own rows, with a neutral value in place of those that are not wanted. */
function folding(
  code: Code,
  { accumulator, columns: [column] }: StoredAggregate,
  range: Range,
  lanesOf: (block: LaneBlock) => Lanes,
): Subtotal {
  const kind = accumulator.update as keyof typeof FOLDS;
  const shape = shapeFor(kind === 'sum' ? rangeOfTotal(range) : range);
  const neutral = { sum: 0n, min: range.max, max: range.min }[kind];
  const folded = code.variable(column.name, code.lanes(shape, [neutral]));
  const seen = code.variable('seen', i32(0));
  return {
    add(block, rows) {
      const values = lanesOf(block).narrowed(shape);
      const bits = bitsOf(values.shape) as ExactShape;
      const masked = Lanes.fromBits(code, rows, bits).zip(values, (mask, value) =>
        kind === 'sum' ? value.and(mask) : mask.choose(value, code.lanes(bits, [neutral])),
      );
      const vectors = [...masked.widened(code, shape).vectors, folded];
      folded.set(vectors.reduce((a, b) => code.let(column.name, a[FOLDS[kind]](b))));
      if (kind !== 'sum') seen.set(seen.or(rows));
    },
    finish(state) {
      const lanes = Array.from({ length: 128 / shape }, (_, at) => asInt(folded.lane(at)));
      const native = lanes.reduce((a, b) => code.let(column.name, a[FOLDS[kind]](b)));
      if (kind === 'sum') addToTotal(state, { native });
      else choose(state, [{ native, isNull: seen.not() }]);
    },
  };
}
