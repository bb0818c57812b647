import type { JoinStore } from '../../../ir/pipelines/stores.ts';
import { keySetWords } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { StoreRef } from '../store.ts';

// The rank of a key is the number of smaller keys in the key set. It is a perfect hash that keeps the keys' order,
// so that probes which come in order read the directory in order. Beside each word of the key set lies the number of
// bits that are set before it.

/** The rank of a slot. One that the key set lacks has that of the next key. */
export function rankOf(kernel: Kernel, store: JoinStore, slot: I32): I32 {
  const word = kernel.code.address('word', slot.shrU(5).shl(2).add(StoreRef.of(kernel, store).fixed('keySet')));
  const below = memory.i32(word).value.and(i32(1).shl(slot).sub(1));
  return memory.i32(word, 4 * keySetWords(store)).value.add(below.popcount());
}

export function emitRanks(kernel: Kernel, store: JoinStore): void {
  const { code } = kernel;
  const [keySet, bytes] = [StoreRef.of(kernel, store).fixed('keySet'), 4 * keySetWords(store)];
  const rank = code.variable('rank', i32(0));
  code.for('word', keySet, keySet.add(bytes), 4, (word) => {
    code.store(memory.i32(word, bytes), rank);
    rank.set(rank.add(memory.i32(word).value.popcount()));
  });
}
