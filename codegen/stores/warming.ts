import type { Expr } from '../../ir/expressions/expression.ts';
import type { GroupStore, JoinStore } from '../../ir/pipelines/stores.ts';
import { GROUP_ENTRY_BYTES } from '../abi/store-layout.ts';
import { isEager } from '../expressions/logic.ts';
import type { Kernel } from '../kernel.ts';
import type { Warming } from '../operators/consumer.ts';
import { hashOf } from '../values/hash.ts';
import { memory } from '../wasm/memory.ts';
import { chainHead } from './build.ts';
import { StoreRef } from './store.ts';

/** A hash table with more bytes of records than this does not stay in the cache. */
const CACHED_BYTES = 2 ** 19;

/** Loads a row's entry of a hash table's directory, and the record that it leads to, without a branch. */
export function warmingOf(kernel: Kernel, store: GroupStore | JoinStore, keys: readonly Expr[]): Warming | undefined {
  if (store.layout !== 'hash' || keys.length === 0 || !keys.every(isEager)) return undefined;
  const records = StoreRef.of(kernel, store);
  return {
    isWorthwhile: records.field('used').value.gtU(CACHED_BYTES),
    touch(scope) {
      const hash = hashOf(
        kernel,
        keys.map((key) => scope.value(key)),
      );
      if (store.kind === 'join') return memory.u8(chainHead(kernel, store, hash).value).value;
      const entry = hash
        .shrU(records.field('directoryShift').value)
        .mul(GROUP_ENTRY_BYTES)
        .add(records.field('directory').value);
      return memory.u8(records.field('records').value.add(memory.i32(entry, 4).value)).value;
    },
  };
}
