import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { contains, INT64, type Range, spanning } from '../../../ir/range.ts';
import type { LaneBlock } from '../../lanes/block.ts';
import { BLOCK_ROWS, type ExactShape, Lanes, shapeFor } from '../../lanes/lanes.ts';
import { asFloat, asInt } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type Int, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { bitsOf, type Vec } from '../../wasm/vec.ts';
import { choose } from './choices.ts';
import type { State } from './state.ts';
import { addToTotal, isBounded } from './totals.ts';

/** An aggregate over one morsel, kept in locals. */
export interface Subtotal {
  /** Takes the rows of a block whose bits are set. */
  add(block: LaneBlock, rows: I32): void;
  /** Adds the outcome to the accumulator. */
  finish(state: State): void;
}

/** The range of a sum of up to this many values. */
export const times = ({ min, max }: Range, count: number): Range =>
  spanning(0n, min * BigInt(count), max * BigInt(count));

export function counting(code: Code): Subtotal {
  const count = code.variable('count', i32(0));
  return {
    add: (_, rows) => count.set(count.add(rows.popcount())),
    finish: (state) => addToTotal(state, { native: count }),
  };
}

/** Each lane adds up its own rows, with zeros in place of those that are not wanted. */
export function summing(code: Code, name: string, range: Range, lanesOf: (block: LaneBlock) => Lanes): Subtotal {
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
      const summed = times(range, masked.vectors.length);
      const hasRoom = contains(INT64, summed) && shapeFor(summed) <= bits;
      const terms = (hasRoom ? new Lanes([add(masked.vectors)]) : masked).widened(code, shape).pinned(code, name);
      const sum = code.let(name, add(terms.vectors));
      total.set(total.add(sum));
      const unwrapped = contains(INT64, times(range, BLOCK_ROWS)) ? [sum] : terms.vectors;
      upper?.set(add([upper, ...unwrapped.map((each) => each.shr(32))]));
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
export function choosing(code: Code, name: string, kind: 'min' | 'max', operand: Expr): Subtotal {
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

/** Adding this changes no double, not even 0. */
const NEGATIVE_ZERO = 1n << 63n;

/** Doubles are decoded and masked in SIMD, but added one by one, since another order would give another sum. */
export function summingInOrder(state: State, operand: Expr): Subtotal {
  const { kernel, column } = state;
  const { code } = kernel;
  const terms = kernel.scratch('terms', 8 * BLOCK_ROWS);
  const total = code.variable(column.name, asFloat(state.read().native));
  return {
    add(block, rows) {
      const neutral = code.lanes(64, [NEGATIVE_ZERO]);
      Lanes.fromBits(code, rows, 64)
        .zip(block.values(operand), (mask, value) => mask.choose(value, neutral))
        .store(code, terms);
      const before = code.let('before', total);
      for (let row = 0; row < BLOCK_ROWS; row++) total.set(total.add(memory.f64(terms, 8 * row).value));
      // Only the checked additions tell an overflow from an infinite term.
      code.when(isBounded(total).not().and(isBounded(before)), () => {
        state.write({ native: before });
        code.for('term', 0, 8 * BLOCK_ROWS, 8, (at) => addToTotal(state, { native: memory.f64(at.add(terms)).value }));
      });
    },
    finish: () => state.write({ native: total }),
  };
}

const lanesIn = (vector: Vec): Int[] =>
  Array.from({ length: 128 / bitsOf(vector.shape) }, (_, at) => asInt(vector.lane(at)));
