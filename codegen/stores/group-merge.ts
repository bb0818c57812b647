import type { GroupStore } from '../../ir/pipelines/stores.ts';
import type { Kernel } from '../kernel.ts';
import { hashOf } from '../values/hash.ts';
import type { RecordRef } from '../values/record.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { Accumulators } from './accumulators.ts';
import { AHEAD_ROWS, fetchAhead } from './fetch-ahead.ts';
import { findGroup } from './group.ts';
import { isUsed } from './group-array.ts';
import { fieldsOf } from './sort.ts';
import { StoreRef } from './store.ts';

export const MERGE_PARAMETERS = ['from', 'end', 'partition', 'partitions'];

/** Merges in the groups that another thread found: an array slot by slot, and of hashed groups one partition. */
export function emitGroupMerge(kernel: Kernel, store: GroupStore, [from, end, partition, partitions]: I32[]): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const accumulators = new Accumulators(kernel, store, store.aggregates);
  const { size } = records.layout;
  const forEach = (start: I32, stop: I32, body: (other: RecordRef) => void) =>
    code.for('other', start, stop, size, (address) => body(records.at(address)));
  const keysOf = (other: RecordRef) => store.keys.map(fieldsOf(kernel, other));
  const merge = (other: RecordRef) => {
    if (store.layout === 'array') {
      const own = records.at(code.address('group', other.address.sub(from).add(records.first.address)));
      code.when(isUsed(store, other), () => accumulators.merge(own, other));
      return;
    }
    const keys = keysOf(other);
    const hash = store.layout === 'hash' ? hashOf(kernel, keys) : i32(0);
    // The directory is indexed by the hash's top bits, so partitions go by others.
    code.when(hash.and(0xff).mul(partitions).shrU(8).eq(partition), () =>
      accumulators.merge(
        findGroup(kernel, store, keys, () => hash),
        other,
      ),
    );
  };
  const mergeSome = (start: I32) => {
    const stop = code.let('stop', start.add(end.sub(start).min(AHEAD_ROWS * size)));
    code.when(partitions.eq(1), () =>
      fetchAhead(kernel, store, (body) => forEach(start, stop, (other) => body(hashOf(kernel, keysOf(other))))),
    );
    forEach(start, stop, merge);
  };
  if (store.layout === 'hash' && store.isLarge) code.for('some', from, end, AHEAD_ROWS * size, mergeSome);
  else forEach(from, end, merge);
}
