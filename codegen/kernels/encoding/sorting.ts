import { SORT_ORDERS, SORT_RANGE, SORT_RECORD, SORTING } from '../../../storage/kernels/sorting.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';

const { size: RECORD } = SORT_RECORD;

/** Up to so many records, inserting each is quicker than clearing and summing the counters. */
const FEW_RECORDS = 32;

/** A key has so many bytes of text, and below them the number that were left, up to one more. */
const TEXT_BYTES = 7;

const SIGN = -(2n ** 63n);

const keyAt = (record: I32) => memory.i64(record, SORT_RECORD.key);
const recordAt = (record: I32) => memory.vec(8, record);

interface RecordRange {
  readonly start: I32;
  readonly end: I32;
}

function textKey(code: Code, start: I32, left: I32): I64 {
  const places = code.lanes(
    8,
    Array.from({ length: 16 }, (_, lane) => (lane >= 1 && lane <= TEXT_BYTES ? TEXT_BYTES - lane : 127)),
  );
  const length = code.let('length', left.min(TEXT_BYTES + 1));
  const reversed = memory
    .vec(8, start)
    .value.swizzle(places)
    .and(places.lt(Vec.splat(8, length)));
  return (reversed.as(64).lane(0) as I64).or(length.to(64, true));
}

function insertionSort(code: Code, { start, end }: RecordRange): void {
  code.for('next', start.add(RECORD), end, RECORD, (next) => {
    const [record, key] = [code.let('record', recordAt(next).value), code.let('key', keyAt(next).value)];
    const gap = code.variable('gap', next);
    code.while('each_greater', gap.gtU(start).and(keyAt(gap.sub(RECORD)).value.gtU(key)), () => {
      code.store(recordAt(gap), recordAt(gap.sub(RECORD)).value);
      gap.set(gap.sub(RECORD));
    });
    code.store(recordAt(gap), record);
  });
}

/** Orders the records by a byte of their keys, by way of `spare`. */
function countingSort(code: Code, { start, end }: RecordRange, shift: I64, spare: I32): void {
  const counterOf = (record: I32) =>
    memory.i32(code.let('digit', keyAt(record).value.shrU(shift).to(32).and(255).shl(2)), SORTING.counters);
  code.for('digit', 0, 1024, 16, (at) => code.store(memory.vec(8, at, SORTING.counters), Vec.splat(8, i32(0))));
  code.for('record', start, end, RECORD, (record) => {
    const counter = counterOf(record);
    code.store(counter, counter.value.add(RECORD));
  });
  const next = code.variable('next', spare);
  code.for('digit', 0, 1024, 4, (at) => {
    const counter = memory.i32(at, SORTING.counters);
    const size = code.let('size', counter.value);
    code.store(counter, next);
    next.set(next.add(size));
  });
  code.for('record', start, end, RECORD, (record) => {
    const counter = counterOf(record);
    const place = code.let('place', counter.value);
    code.store(recordAt(place), recordAt(record).value);
    code.store(counter, place.add(RECORD));
  });
  code.copyBytes(start, spare, end.sub(start));
}

/**
 * A radix sort from the highest digit down. Each record holds a few bytes of its value as a key. A range of records is
 * split by the first eight bits in which its keys differ, and once they are all equal it loads the next few bytes.
 */
export const sortRows = routine(
  'sort_rows',
  ['count', 'order', 'width', 'bounds', 'bytes', 'spare'],
  (code, [count, order, width, bounds, bytes, spare]) => {
    const stack = code.let('stack', spare.add(count.mul(RECORD)));
    const top = code.variable('top', stack);
    const push = (start: I32, end: I32, depth: I32) =>
      code.when(end.sub(start).gtU(RECORD), () => {
        for (const [field, value] of [
          ['start', start],
          ['end', end],
          ['depth', depth],
        ] as const)
          code.store(memory.i32(top, SORT_RANGE[field]), value);
        top.set(top.add(SORT_RANGE.size));
      });
    const descend = ({ start, end }: RecordRange, depth: I32): void => {
      code.for('record', start, end, RECORD, (record) => {
        const row = code.let('row', memory.i32(record, SORT_RECORD.row).value);
        const text = (): void => {
          const [from, to] = [0, 4].map((offset) => memory.i32(bounds.add(row.shl(2)), offset).value);
          const at = code.let('at', from.add(depth));
          code.store(keyAt(record), textKey(code, bytes.add(at), to.sub(at)));
        };
        const number = (): void => {
          const word = code.let('word', memory.i64(bytes.add(row.add(1).mul(width)).sub(depth).sub(8)).value);
          const flipped = select(order.eq(SORT_ORDERS.indexOf('doubles')), word.shr(63), i64(0)).or(SIGN);
          code.store(keyAt(record), select(depth, word, word.xor(flipped)));
        };
        code.when(width, number, text);
      });
      push(start, end, depth.add(select(width, i32(8), i32(TEXT_BYTES))));
    };
    const split = (range: RecordRange, depth: I32, differences: I64): void => {
      const { start, end } = range;
      const isFew = code.let('isFew', end.sub(start).leU(FEW_RECORDS * RECORD));
      const shift = code.let('shift', select(isFew, i64(0), i64(56).sub(differences.leadingZeros()).max(0)));
      code.when(
        isFew,
        () => insertionSort(code, range),
        () => countingSort(code, range, shift, spare),
      );
      const first = code.variable('first', start);
      code.for('record', start, end, RECORD, (record) =>
        code.when(keyAt(record).value.xor(keyAt(first).value).shrU(shift).ne(0), () => {
          push(first, record, depth);
          first.set(record);
        }),
      );
      push(first, end, depth);
    };
    descend({ start: i32(SORTING.records), end: spare }, i32(0));
    code.while('each_range', top.gtU(stack), () => {
      top.set(top.sub(SORT_RANGE.size));
      const [start, end, depth] = (['start', 'end', 'depth'] as const).map((field) =>
        code.let(field, memory.i32(top, SORT_RANGE[field]).value),
      );
      const key = code.let('key', keyAt(start).value);
      const differences = code.variable('differences', i64(0));
      code.for('record', start, end, RECORD, (record) => differences.set(differences.or(keyAt(record).value.xor(key))));
      const hasMore = select(width, depth.ltU(width), key.to(32).and(255).gtU(TEXT_BYTES));
      code.when(
        differences.ne(0),
        () => split({ start, end }, depth, differences),
        () => code.when(hasMore, () => descend({ start, end }, depth)),
      );
    });
    return count;
  },
);
