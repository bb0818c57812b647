import { domainOf } from '../../ir/expressions/domain.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { GroupStore, StoredAggregate } from '../../ir/pipelines/stores.ts';
import { contains, INT64, type Range, spanning } from '../../ir/range.ts';
import { familyOf } from '../../ir/types.ts';
import { VECTOR_ROWS } from '../../storage/encodings/encoded.ts';
import type { Kernel } from '../kernel.ts';
import { Block, type BlockColumns } from '../lanes/block.ts';
import { Eligibility } from '../lanes/eligibility.ts';
import { type ExactShape, Lanes, shapeFor } from '../lanes/lanes.ts';
import type { RowMask } from '../lanes/mask.ts';
import { asInt } from '../values/native.ts';
import type { Code } from '../wasm/code.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { bitsOf } from '../wasm/vec.ts';
import { choice } from './accumulators/choices.ts';
import { State } from './accumulators/state.ts';
import { addToTotal } from './accumulators/totals.ts';
import { StoreRef } from './store.ts';

/** An aggregate over one vector, kept in locals. */
interface Subtotal {
  /** Takes the rows of a block whose bits are set. */
  add(block: Block, rows: I32): void;
  /** Adds the outcome to the accumulator. */
  finish(state: State): void;
}

function rangeOfTotal(operand: Expr): Range {
  const { min, max } = domainOf(operand).range;
  return spanning(0n, min * BigInt(VECTOR_ROWS), max * BigInt(VECTOR_ROWS));
}

/** Doubles are left out: adding them in another order would give another sum. */
function isEligible({ accumulator }: StoredAggregate, operand: Expr | undefined, columns: BlockColumns): boolean {
  if (!operand || (accumulator === 'count' && operand.kind === 'column')) return true;
  if (familyOf(operand.type) !== 'exact' || !new Eligibility(columns).value(operand)) return false;
  return accumulator === 'sum' ? contains(INT64, rangeOfTotal(operand)) : accumulator !== 'first';
}

/** Aggregates without groups in SIMD, if every one of them can be. */
export function blockAggregates(
  kernel: Kernel,
  store: GroupStore,
  args: readonly (readonly Expr[])[],
  columns: BlockColumns,
) {
  const { aggregates } = store;
  if (!aggregates.every((aggregate, at) => isEligible(aggregate, args[at].at(0), columns))) return undefined;
  return (mask: RowMask): void => {
    const { code } = kernel;
    const subtotals = aggregates.map((aggregate, at) =>
      aggregate.accumulator === 'count' ? counting(code) : folding(code, aggregate, args[at][0]),
    );
    mask.forBlocks(`aggregate:${store.name}`, (first, bits) => {
      const block = new Block(kernel, columns, first);
      const wanted = code.let('wanted', bits.value);
      for (const [at, [operand]] of args.entries()) {
        subtotals[at].add(block, code.let('rows', allOf([wanted, operand && block.present(operand)])));
      }
    });
    const record = StoreRef.of(kernel, store).first;
    for (const [at, aggregate] of aggregates.entries())
      subtotals[at].finish(new State(kernel, store, aggregate, record));
  };
}

function counting(code: Code): Subtotal {
  const count = code.variable('count', i32(0));
  return {
    add: (_, rows) => count.set(count.add(rows.popcount())),
    finish: (state) => addToTotal(state, { native: count }),
  };
}

const FOLDS = { sum: 'add', min: 'min', max: 'max' } as const;

/** Each lane folds its own rows, with a neutral value in place of those that are not wanted. */
function folding(code: Code, { accumulator, column }: StoredAggregate, operand: Expr): Subtotal {
  const kind = accumulator as keyof typeof FOLDS;
  const { range } = domainOf(operand);
  const shape = shapeFor(kind === 'sum' ? rangeOfTotal(operand) : range);
  const neutral = { sum: 0n, min: range.max, max: range.min }[kind];
  const folded = code.variable(column.name, code.lanes(shape, [neutral]));
  const seen = code.variable('seen', i32(0));
  return {
    add(block, rows) {
      const values = block.values(operand).narrowed(shape);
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
      else choice.update(state, [{ native, isNull: seen.not() }]);
    },
  };
}
