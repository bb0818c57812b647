import { DIGIT_TABLE, MAX_DIGIT_BITS, sortWords } from '../../../../codegen/abi/sort-words.ts';
import type { StoreRole } from '../../../../codegen/units.ts';
import { expected } from '../../../../ir/errors.ts';
import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import { copying, type Move, type Phase, rangesOf, zeroing } from './phases.ts';
import { indexBits, type StoreState } from './state.ts';

/** A split aims at this many buckets for each morsel of records. Then one fits the cache, and few are written at once. */
const BUCKETS_PER_MORSEL = 8;

/** Records, by their offsets, that are in place as a whole and equal in all words before `word`. */
interface Bucket {
  readonly start: number;
  readonly end: number;
  readonly word: number;
}

/** A morsel of a bucket's records, and the address of its {@link DIGIT_TABLE}. */
interface Slice extends Bucket {
  readonly table: number;
}

interface Split {
  readonly bucket: Bucket;
  readonly slices: readonly Slice[];
}

/**
 * Splits a store's records by their leading digits, a slice at a time on all threads, until each bucket is short enough
 * for one call to sort it in the cache. Nothing is left to merge.
 */
export class RadixSort {
  constructor(
    private readonly state: StoreState<RowStore>,
    private records: number,
    private spare: number,
  ) {}

  /** Returns the buffer that holds the sorted records, and then the other. */
  *run(): Generator<Phase, [number, number]> {
    const { store, layout, host } = this.state;
    const words = sortWords(store).length;
    const isLong = ({ start, end }: Bucket) => end - start > host.morselRows * layout.size;
    let buckets: Bucket[] = [{ start: 0, end: this.state.get('used'), word: 0 }];
    while (buckets.some(isLong)) {
      const parts = yield* this.split(buckets.filter(isLong));
      const unsorted = parts.filter(({ start, end, word }) => end - start > layout.size && word < words);
      buckets = buckets.filter((bucket) => !isLong(bucket)).concat(unsorted);
    }
    const { records, spare } = this;
    yield this.phase(
      'radix_sort',
      buckets.map(({ start, end, word }) => [records + start, records + end, word, spare + start]),
    );
    return [records, spare];
  }

  private *split(buckets: readonly Bucket[]): Generator<Phase, Bucket[]> {
    const { workspace, layout, host, count } = this.state;
    const { morselRows } = host;
    const bits = Math.min(MAX_DIGIT_BITS, indexBits(Math.min(morselRows, (BUCKETS_PER_MORSEL * count) / morselRows)));
    const tableBytes = DIGIT_TABLE.counters + (4 << bits);
    const ranges = buckets.map(({ start, end }) => rangesOf(end - start, morselRows * layout.size));
    const bytes = tableBytes * ranges.flat().length;
    const tables = workspace.allocate(bytes);
    let taken = 0;
    const splits = buckets.map((bucket, at): Split => {
      const { start, word } = bucket;
      const slices = ranges[at].map(([first, stop]) => ({
        start: start + first,
        end: start + stop,
        word,
        table: tables + tableBytes * taken++,
      }));
      return { bucket, slices };
    });

    yield* zeroing(workspace.memory, tables, bytes);
    yield this.pass('bound', splits);
    const [parts, varied]: [Bucket[], (Split & { word: number })[]] = [[], []];
    for (const split of splits) {
      const { bucket } = split;
      const keyBits = this.chooseDigit(split, bits);
      if (keyBits === 0) parts.push({ ...bucket, word: bucket.word + 1 });
      else varied.push({ ...split, word: bucket.word + Number(keyBits <= bits) });
    }
    yield this.pass('count', varied);
    for (const split of varied) parts.push(...this.placeBuckets(split, 2 ** bits, split.word));
    yield this.pass('scatter', varied);
    workspace.free(tables);
    yield* this.bringBack(varied.map(({ bucket }) => bucket));
    return parts;
  }

  /** Gives all slices the same digit: the top bits of those in which the words differ. Returns how many those are. */
  private chooseDigit({ slices }: Split, bits: number): number {
    const { view } = this.state.workspace.memory;
    const bounds = (offset: number) => slices.map(({ table }) => view.getBigUint64(table + offset, true));
    const min = bounds(DIGIT_TABLE.min).reduce((a, b) => (a < b ? a : b));
    const max = bounds(DIGIT_TABLE.max).reduce((a, b) => (a > b ? a : b));
    const keyBits = min === max ? 0 : (max - min).toString(2).length;
    for (const { table } of slices) {
      view.setBigUint64(table + DIGIT_TABLE.min, min, true);
      view.setUint32(table + DIGIT_TABLE.shift, Math.max(0, keyBits - bits), true);
    }
    return keyBits;
  }

  /** Turns the counts into addresses. Within a bucket the slices follow each other, which keeps the sort stable. */
  private placeBuckets({ bucket, slices }: Split, digits: number, word: number): Bucket[] {
    const { view } = this.state.workspace.memory;
    let end = bucket.start;
    return Array.from({ length: digits }, (_, digit) => {
      const start = end;
      for (const { table } of slices) {
        const counter = table + DIGIT_TABLE.counters + 4 * digit;
        const bytes = view.getUint32(counter, true);
        view.setUint32(counter, this.spare + end, true);
        end += bytes;
      }
      return { start, end, word };
    });
  }

  /** Scattered records lie in the spare buffer. If they are all, the buffers just change their roles. */
  private *bringBack(scattered: readonly Bucket[]): Iterable<Phase> {
    const { records, spare } = this;
    const moves = scattered.map(({ start, end }): Move => [spare + start, records + start, end - start]);
    const bytes = scattered.reduce((sum, { start, end }) => sum + end - start, 0);
    if (bytes === this.state.get('used')) [this.records, this.spare] = [spare, records];
    else yield* copying(this.state.workspace.memory, moves);
  }

  private pass(role: StoreRole, splits: readonly Split[]): Phase {
    const slices = splits.flatMap((split) => split.slices);
    return this.phase(
      role,
      slices.map(({ start, end, word, table }) => [this.records + start, this.records + end, word, table]),
    );
  }

  private phase(role: StoreRole, calls: Phase['calls']): Phase {
    return { entry: expected(this.state.functionFor(role), 'code to sort by radix'), calls };
  }
}
