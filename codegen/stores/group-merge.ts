import type { GroupStore } from '../../ir/pipelines/stores.ts';
import type { Kernel } from '../kernel.ts';
import { hashOf } from '../values/hash.ts';
import type { I32 } from '../wasm/int.ts';
import { Accumulators } from './accumulators.ts';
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
  code.for('other', from, end, records.layout.size, (address) => {
    const other = records.at(address);
    if (store.layout === 'array') {
      const own = records.at(code.address('group', address.sub(from).add(records.first.address)));
      code.when(isUsed(store, other), () => accumulators.merge(own, other));
      return;
    }
    code.block('merge', (skip) => {
      const keys = store.keys.map(fieldsOf(kernel, other));
      // The directory is indexed by the hash's top bits, so partitions go by others.
      if (store.layout === 'hash') skip.jumpIf(hashOf(kernel, keys).and(0xff).mul(partitions).shrU(8).ne(partition));
      accumulators.merge(findGroup(kernel, store, keys), other);
    });
  });
}
