import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { DIGIT_TABLE, MAX_DIGIT_BITS, type SortWord, sortWords } from '../../abi/sort-words.ts';
import { layoutOf } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { RadixSplit } from './radix-split.ts';
import { sortWordOf } from './sort-word.ts';

/** Up to this many records are sorted sooner by insertion than by another split. */
const FEW_ROWS = 12;

/** A range that waits to be sorted: its start, its end, and the first word in which its records may differ. */
const PENDING_BYTES = 12;

export const RADIX_PARAMETERS = ['from', 'end', 'word', 'spare'];

/**
 * A stable radix sort of at most a morsel of records, the most significant digit first. Each split takes its digit from
 * the bounds that its range really has, and makes about as many buckets as there are records. So one or two splits
 * leave little for an insertion sort, however wide the keys are.
 */
export function emitRadixSort(kernel: Kernel, store: RowStore, [from, end, firstWord, spare]: I32[]): void {
  const { code } = kernel;
  const { size } = layoutOf(store);
  const words = sortWords(store);
  const table = kernel.scratch('digits', DIGIT_TABLE.counters + (4 << MAX_DIGIT_BITS));
  const stack = kernel.scratch('pending', (run) => PENDING_BYTES * Math.ceil(run.morselRows / FEW_ROWS));
  const top = code.variable('top', stack);
  const push = (...fields: I32[]) => {
    for (const [at, field] of fields.entries()) code.store(memory.i32(top, 4 * at), field);
    top.set(top.add(PENDING_BYTES));
  };

  const sortBy = (number: number, start: I32, stop: I32) =>
    code.block('split', (done) => {
      const split = new RadixSplit(kernel, store, words[number], [start, stop], table);
      split.bound();
      const [min, max] = [DIGIT_TABLE.min, DIGIT_TABLE.max].map((offset) => memory.i64(table, offset).value);
      const spread = code.let('spread', max.sub(min));
      code.when(spread.not(), () => {
        push(start, stop, i32(number + 1));
        done.jump();
      });
      const digitBits = i32(33).sub(stop.sub(start).divU(size).leadingZeros()).min(MAX_DIGIT_BITS);
      const shift = code.let('shift', i32(64).sub(spread.leadingZeros().to(32)).sub(digitBits).max(0));
      code.store(memory.i32(table, DIGIT_TABLE.shift), shift);
      const tableEnd = code.address('table.end', spread.shrU(shift.to(64)).to(32).add(1).shl(2).add(table));
      const forEachBucket = (name: string, body: (counter: MemoryCell<I32>) => void) =>
        code.for(name, table, tableEnd, 4, (at) => body(memory.i32(at, DIGIT_TABLE.counters)));

      forEachBucket('cleared', (counter) => code.store(counter, i32(0)));
      split.count();
      const next = code.variable('next', spare);
      forEachBucket('placed', (counter) => {
        const bytes = code.let('bytes', counter.value);
        code.store(counter, next);
        next.set(next.add(bytes));
      });
      split.scatter();

      // Large buckets go back as they are, and wait. Each stretch of small ones between them is sorted on its way back.
      const home = (address: I32) => code.address('home', address.sub(spare).add(start));
      const [stretch, bucket] = [code.variable('stretch', spare), code.variable('bucket', spare)];
      const sortStretch = () => insertAll(kernel, store, words.slice(number), [stretch, bucket], home(stretch));
      forEachBucket('returned', (counter) => {
        const bucketEnd = code.address('bucket.end', counter.value);
        code.when(bucketEnd.sub(bucket).gtU(FEW_ROWS * size), () => {
          sortStretch();
          code.for('copied', bucket, bucketEnd, size, (at) =>
            new RecordRef(layoutOf(store), home(at)).copyFrom(code, at),
          );
          push(home(bucket), home(bucketEnd), shift.not().add(number));
          stretch.set(bucketEnd);
        });
        bucket.set(bucketEnd);
      });
      sortStretch();
    });

  push(from, end, firstWord);
  code.while('each_pending', top.ne(stack), () => {
    top.set(top.sub(PENDING_BYTES));
    const [start, stop, word] = ['start', 'stop', 'word'].map((name, at) =>
      code.let(name, memory.i32(top, 4 * at).value),
    );
    for (const number of words.keys()) code.when(word.eq(number), () => sortBy(number, start, stop));
  });
}

/** An insertion sort from one buffer into another. */
function insertAll(kernel: Kernel, store: RowStore, words: readonly SortWord[], [from, end]: I32[], to: I32): void {
  const { code } = kernel;
  const layout = layoutOf(store);
  const at = (address: I32) => new RecordRef(layout, address);
  code.for('inserted', from, end, layout.size, (source) => {
    const values = words.map((word) => sortWordOf(kernel, word, at(source)));
    const gap = code.variable('gap', source.sub(from).add(to));
    code.block('found', (found) =>
      code.while('make_room', gap.ne(to), () => {
        const before = code.address('before', gap.sub(layout.size));
        code.block('sorts_later', (sortsLater) => {
          for (const [number, word] of words.entries()) {
            const other = sortWordOf(kernel, word, at(before));
            sortsLater.jumpIf(other.gtU(values[number]));
            found.jumpIf(other.ne(values[number]));
          }
          found.jump();
        });
        at(gap).copyFrom(code, before);
        gap.set(before);
      }),
    );
    at(gap).copyFrom(code, source);
  });
}
