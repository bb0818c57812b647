import { domainOf } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import type { FedAggregate } from '../../ir/pipelines/stores.ts';
import { contains, INT64, type Range, spanning } from '../../ir/range.ts';
import { familyOf } from '../../ir/types.ts';
import { LaneBlock } from '../lanes/block.ts';
import type { BlockColumns } from '../lanes/columns.ts';
import { SimdEligibility } from '../lanes/eligibility.ts';
import { BLOCK_ROWS, type ExactShape, Lanes, shapeFor } from '../lanes/lanes.ts';
import type { MaskedRows } from '../lanes/mask.ts';
import { asInt } from '../values/native.ts';
import { Wide } from '../values/wide.ts';
import type { Code } from '../wasm/code.ts';
import { allOf, type I32, type Int, i32 } from '../wasm/int.ts';
import { bitsOf, type Vec } from '../wasm/vec.ts';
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

/** The range of a sum of up to this many values. */
const times = ({ min, max }: Range, count: number): Range => spanning(0n, min * BigInt(count), max * BigInt(count));

/** Whether SIMD can do an aggregate. Doubles are left out: adding them in another order would give another sum. */
export function fitsBlocks({ accumulator: { update }, args }: FedAggregate, columns: BlockColumns): boolean {
  const operand = args.at(0);
  if (update === 'count' && (!operand || operand.kind === 'column')) return true;
  if (!operand || typeof update === 'function' || !['count', 'sum', 'min', 'max'].includes(update)) return false;
  if (familyOf(operand.type) !== 'exact' || !new SimdEligibility(columns).value(operand)) return false;
  return update !== 'sum' || contains(INT64, times(domainOf(operand).range, BLOCK_ROWS));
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
  const { update } = aggregate.accumulator;
  if (update === 'count') return counting(code);
  const [[operand], [{ name }]] = [aggregate.args, aggregate.columns];
  if (update === 'min' || update === 'max') return choosing(code, name, update, operand);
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

function counting(code: Code): Subtotal {
  const count = code.variable('count', i32(0));
  return {
    add: (_, rows) => count.set(count.add(rows.popcount())),
    finish: (state) => addToTotal(state, { native: count }),
  };
}

/** Each lane adds up its own rows, with zeros in place of those that are not wanted. */
function summing(code: Code, name: string, range: Range, lanesOf: (block: LaneBlock) => Lanes): Subtotal {
  const shape = shapeFor(times(range, GROUP_ROWS));
  const total = code.variable(name, code.lanes(shape, [0]));
  // Where 64 bits may wrap, the upper halves are added up as well. What they leave of the total is too small to wrap.
  const upper = contains(INT64, times(range, GROUP_ROWS)) ? undefined : code.variable('upper', code.lanes(64, [0]));
  const add = <T extends { add(other: T): T }>(terms: readonly T[]) => terms.reduce((a, b) => a.add(b));
  return {
    add(block, rows) {
      const values = lanesOf(block).narrowed(shape);
      const bits = bitsOf(values.shape) as ExactShape;
      const masked = Lanes.fromBits(code, rows, bits).zip(values, (mask, value) => value.and(mask));
      const hasRoom = shapeFor(times(range, masked.vectors.length)) <= bits;
      const terms = (hasRoom ? new Lanes([add(masked.vectors)]) : masked).widened(code, shape);
      const sum = code.let(name, add(terms.vectors));
      total.set(total.add(sum));
      upper?.set(upper.add(sum.shr(32)));
    },
    finish(state) {
      const wrapped = code.let(name, add(lanesIn(total)));
      if (!upper) return addToTotal(state, { native: wrapped });
      const high = code.let('upper', add(lanesIn(upper)).to(64));
      const rest = code.let('lower', wrapped.to(64).sub(high.shl(32)));
      addToTotal(state, { native: new Wide(high.shl(32), high.shr(32)).add(code, Wide.from(rest)) });
    },
  };
}

/** Each lane keeps the least or greatest of its own rows, with a neutral value in place of those that are not wanted. */
function choosing(code: Code, name: string, kind: 'min' | 'max', operand: Expr): Subtotal {
  const { range } = domainOf(operand);
  const shape = shapeFor(range);
  const neutral = code.lanes(shape, [kind === 'min' ? range.max : range.min]);
  const chosen = code.variable(name, neutral);
  const seen = code.variable('seen', i32(0));
  return {
    add(block, rows) {
      const values = block.values(operand).narrowed(shape);
      const masked = Lanes.fromBits(code, rows, shape).zip(values, (mask, value) => mask.choose(value, neutral));
      chosen.set([...masked.vectors, chosen].reduce((a, b) => code.let(name, a[kind](b))));
      seen.set(seen.or(rows));
    },
    finish(state) {
      const native = lanesIn(chosen).reduce((a, b) => code.let(name, a[kind](b)));
      choose(state, [{ native, isNull: seen.not() }]);
    },
  };
}

const lanesIn = (vector: Vec): Int[] =>
  Array.from({ length: 128 / bitsOf(vector.shape) }, (_, at) => asInt(vector.lane(at)));
