import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { inlineKeysOf, PARTITION_BYTES } from '../../abi/group-pages.ts';
import { GROUP_ENTRY_BYTES, HASH, keepsHash } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { hashOf } from '../../values/hash.ts';
import { asI32, type SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { AccumulatorEmitter } from '../accumulators/emitter.ts';
import { fieldsOf, leaveUnlessSame } from '../keys.ts';
import { GroupPages, partitionField } from './pages.ts';

// Radix-partitioned grouping. A table of millions of groups misses the cache at every row. So a row looks only among
// the groups that its thread has met of late, and otherwise starts a new record in the partition of its hash. The
// records of one group are merged afterwards, a partition at a time, and by then all that is touched fits the cache.

/**
 * The pre-aggregation. The directory is a two-way cache: it never grows and never probes, but forgets the older entry
 * of a pair. So where no keys repeat, it costs one load and one store.
 */
export function byPartition(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[], hash: I32): RecordRef {
  const { code } = kernel;
  const pages = new GroupPages(kernel, store);
  const { records } = pages;
  const index = hash.shrU(records.fixed('directoryShift'));
  const pair = code.address('pair', index.mul(2 * GROUP_ENTRY_BYTES).add(records.fixed('directory')));
  const recordIn = (entry: number, otherwise: I32) =>
    select(memory.i32(pair, entry).value.eq(hash), memory.i32(pair, entry + 4).value, otherwise);
  const group = code.variable('group', recordIn(0, recordIn(GROUP_ENTRY_BYTES, i32(0))));
  code.block('found', (found) => {
    code.block('not_recent', (other) => {
      other.jumpIf(group.not());
      leaveUnlessSame(kernel, records.at(group), store.keys, keys, other);
      found.jump();
    });
    const { record, kept } = pages.append(pages.partitionOf(hash), keys, false);
    record.setAll(code, store.keys, kept);
    if (keepsHash(store)) record.set(code, HASH, { native: hash });
    new AccumulatorEmitter(kernel, store, store.aggregates).clear(record);
    group.set(record.address);
    code.store(memory.i64(pair, GROUP_ENTRY_BYTES), memory.i64(pair).value);
    code.store(memory.i64(pair), group.to(64, true).shl(32).or(hash.to(64, true)));
  });
  return records.at(group);
}

/** `from` and `end` are offsets of partitions in a pool, and `pools` lists the addresses of all threads' pools. */
export const COMBINE_PARAMETERS = ['from', 'end', 'pools', 'poolsEnd'];

/** Leaves one record for each group of some partitions, in the first pool. A page is reused as soon as it is read. */
export function emitCombining(kernel: Kernel, store: GroupStore, [from, end, pools, poolsEnd]: I32[]): void {
  const { code } = kernel;
  const pages = new GroupPages(kernel, store);
  const [directory, combined] = [pages.records.fixed('directory'), kernel.scratch('combined', PARTITION_BYTES)];
  const zeros = code.lanes(8, [0]);
  code.for('partition', from, end, PARTITION_BYTES, (offset) => {
    const forShares = (body: (partition: I32) => void) =>
      code.for('pool', pools, poolsEnd, 4, (pool) => body(code.address('share', memory.i32(pool).value.add(offset))));
    const count = code.variable('count', i32(0));
    forShares((share) => count.set(count.add(partitionField(share, 'count').value)));
    code.when(count, () => {
      const shift = code.let('shift', count.shl(1).leadingZeros());
      code.for('cleared', 0, code.let('bytes', i32(-1).shrU(shift).add(1).mul(GROUP_ENTRY_BYTES)), 16, (at) =>
        code.store(memory.vec(8, at.add(directory)), zeros),
      );
      code.store(memory.vec(8, combined), zeros);
      forShares((share) => {
        pages.forEach(share, true, (record) => combine(kernel, store, pages, record, { directory, shift, combined }));
        code.store(memory.vec(8, share), zeros);
      });
      code.store(memory.vec(8, memory.i32(pools).value.add(offset)), memory.vec(8, combined).value);
    });
  });
}

function combine(
  kernel: Kernel,
  store: GroupStore,
  pages: GroupPages,
  later: RecordRef,
  { directory, shift, combined }: Record<'directory' | 'shift' | 'combined', I32>,
): void {
  const { code } = kernel;
  const keys = store.keys.map(fieldsOf(kernel, later));
  const hash = keepsHash(store) ? code.let('hash', asI32(later.get(HASH).native)) : hashOf(kernel, keys);
  const index = code.variable('index', hash.shrU(shift));
  code.block('placed', (placed) =>
    code.loop(`probe:${store.name}`, (again) => {
      const entry = code.address('entry', index.mul(GROUP_ENTRY_BYTES).add(directory));
      const earlier = later.at(code.let('earlier', memory.i32(entry, 4).value));
      code.when(earlier.address, () => {
        index.set(index.add(1).and(i32(-1).shrU(shift)));
        again.jumpIf(memory.i32(entry).value.ne(hash));
        leaveUnlessSame(kernel, earlier, store.keys, keys, again);
        new AccumulatorEmitter(kernel, store, store.aggregates).merge(earlier, later);
        placed.jump();
      });
      const { record, kept } = pages.append(combined, keys, true);
      record.copyFrom(code, later.address);
      for (const key of inlineKeysOf(store)) record.set(code, key, kept[store.keys.indexOf(key)]);
      code.store(memory.i64(entry), record.address.to(64, true).shl(32).or(hash.to(64, true)));
    }),
  );
}

/** `from` and `end` are addresses of partitions. */
export const GATHER_PARAMETERS = ['from', 'end', 'to'];

/** Copies the records of some partitions end to end. Their text stays in the pages. */
export function emitGathering(kernel: Kernel, store: GroupStore, [from, end, to]: I32[]): void {
  const { code } = kernel;
  const pages = new GroupPages(kernel, store);
  const target = code.variable('target', to);
  code.for('partition', from, end, PARTITION_BYTES, (partition) =>
    pages.forEach(partition, false, (record) => {
      record.at(target).copyFrom(code, record.address);
      target.set(target.add(record.layout.size));
    }),
  );
}
