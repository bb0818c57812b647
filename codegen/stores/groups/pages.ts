import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import {
  inlineKeysOf,
  maxInlineBytesOf,
  PAGE,
  PAGE_SLACK,
  PARTITION,
  POOL,
  pageBytesOf,
} from '../../abi/group-pages.ts';
import type { Kernel } from '../../kernel.ts';
import { LINE_BYTES } from '../../lanes/sweep.ts';
import { asText, type SqlValue, Text, zeroIfNull } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { keptIn } from '../../values/text.ts';
import { copyInBlocks } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { StoreRef } from '../store.ts';

export const partitionField = (partition: I32, name: keyof typeof PARTITION): MemoryCell<I32> =>
  memory.i32(partition, PARTITION[name]);

function countPages(code: Code, pool: I32, change: number): void {
  const taken = memory.i32(pool, POOL.taken);
  code.store(taken, taken.value.add(change));
}

/** Takes a page from a pool that has one, and makes it a partition's latest. Entries may reach `room` bytes into it. */
const turnPage = routine('turn_page', ['pool', 'partition', 'room'], (code, [pool, partition, room]) => {
  const [free, next] = [memory.i32(pool, POOL.free), memory.i32(pool, POOL.next)];
  const page = code.let('page', select(free.value, free.value, next.value));
  code.when(
    free.value,
    () => code.store(free, memory.i32(page, PAGE.following).value),
    () => code.store(next, page.add(room).add(PAGE_SLACK)),
  );
  countPages(code, pool, 1);
  const end = partitionField(partition, 'end');
  code.when(
    end.value,
    () => {
      const latest = code.let('latest', end.value.sub(room));
      code.store(memory.i32(latest, PAGE.following), page);
      code.store(memory.i32(latest, PAGE.end), partitionField(partition, 'next').value);
    },
    () => code.store(partitionField(partition, 'first'), page),
  );
  // Lines that come into the cache one by one, as rows fill hundreds of pages at once, cost several times as much.
  code.for('line', page, code.let('end', page.add(room)), LINE_BYTES, (line) => code.store(memory.i32(line), i32(0)));
  code.store(memory.i32(page, PAGE.following), i32(0));
  code.store(end, page.add(room));
  return page.add(PAGE.entries);
});

/** The pages of a partitioned grouping, as one function reaches them. */
export class GroupPages {
  readonly records: StoreRef;
  readonly pool: I32;
  private readonly room: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly store: GroupStore,
  ) {
    this.records = StoreRef.of(kernel, store);
    this.pool = this.records.fixed('pool');
    this.room = pageBytesOf(store) - PAGE_SLACK;
  }

  partitionOf(hash: I32): I32 {
    const mask = this.kernel.invariant('partitionMask', memory.i32(this.pool, POOL.partitionMask).value);
    return this.kernel.code.address('partition', hash.and(mask).add(this.pool.add(POOL.partitions)));
  }

  /**
   * Adds an entry whose record holds anything, and gives the keys as they are to be written there. Text that is too long
   * for a page goes to the arena, unless it `isKept` there already.
   */
  append(partition: I32, keys: readonly SqlValue[], isKept: boolean): { record: RecordRef; kept: SqlValue[] } {
    const { kernel, store, pool } = this;
    const { code } = kernel;
    const lengths = keys.map(({ native, isNull }, at) => {
      if (!inlineKeysOf(store).includes(store.keys[at])) return undefined;
      const whole = code.let('length', zeroIfNull(asText(native).length, isNull));
      return { whole, inline: this.inlineBytes(whole) };
    });
    const { size } = this.records.layout;
    const bytes = code.let(
      'bytes',
      lengths.reduce((sum, length) => sum.add(length?.inline ?? 0), i32(size)),
    );
    const [next, count] = [partitionField(partition, 'next'), partitionField(partition, 'count')];
    const entry = code.variable('entry', next.value);
    code.when(partitionField(partition, 'end').value.sub(entry).ltU(bytes), () => {
      const [free, first, end] = [POOL.free, POOL.next, POOL.end].map((offset) => memory.i32(pool, offset).value);
      code.when(free.not().and(first.eq(end)), () => this.records.grow());
      entry.set(kernel.call(turnPage, pool, partition, i32(this.room)));
    });
    code.store(next, entry.add(bytes));
    code.store(count, count.value.add(1));
    let to = entry.add(size);
    const kept = keys.map((key, at): SqlValue => {
      const length = lengths[at];
      if (!length) return key;
      const [from, address] = [asText(key.native).address, code.variable('text', to)];
      copyInBlocks(code, address, from, length.inline);
      code.when(length.inline.ne(length.whole), () =>
        address.set(isKept ? from : asText(keptIn(kernel, store, key).native).address),
      );
      to = to.add(length.inline);
      return { native: new Text(address, length.whole), isNull: key.isNull };
    });
    return { record: this.records.at(entry), kept };
  }

  /** Visits a partition's records in order, and then, if `givesBack`, puts each page into this thread's pool. */
  forEach(partition: I32, givesBack: boolean, body: (record: RecordRef) => void): void {
    const { kernel, store, records } = this;
    const { code } = kernel;
    const page = code.variable('page', partitionField(partition, 'first').value);
    code.while('each_page', page, () => {
      const following = code.let('following', memory.i32(page, PAGE.following).value);
      const end = code.let(
        'end',
        select(following, memory.i32(page, PAGE.end).value, partitionField(partition, 'next').value),
      );
      this.prefetch(page, end);
      const entry = code.variable('entry', page.add(PAGE.entries));
      code.while('each_entry', entry.ltU(end), () => {
        const record = records.at(code.address('record', entry));
        const lengths = inlineKeysOf(store).map((key) => this.inlineBytes(asText(record.get(key).native).length));
        entry.set(lengths.reduce((sum, length) => sum.add(length), entry.add(records.layout.size)));
        body(record);
      });
      if (givesBack) {
        const free = memory.i32(this.pool, POOL.free);
        code.store(memory.i32(page, PAGE.following), free.value);
        code.store(free, page);
        countPages(code, this.pool, -1);
      }
      page.set(following);
    });
  }

  /** A page is too short for the processor to fetch ahead by itself. */
  private prefetch(page: I32, end: I32): void {
    const { kernel } = this;
    const touched = kernel.code.variable('touched', i32(0));
    kernel.code.for('line', page, end, LINE_BYTES, (line) => touched.set(touched.xor(memory.u8(line).value)));
    kernel.code.store(memory.i32(kernel.scratch('touched', 4)), touched);
  }

  private inlineBytes(length: I32): I32 {
    return this.kernel.code.let('inline', select(length.gtU(maxInlineBytesOf(this.store)), i32(0), length));
  }
}
