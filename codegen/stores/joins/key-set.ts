import { columnDomain, domainOf } from '../../../ir/expressions/domain.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { JoinStore } from '../../../ir/pipelines/stores.ts';
import type { Scope } from '../../expressions/scope.ts';
import type { Kernel } from '../../kernel.ts';
import type { IntegerSet } from '../../lanes/membership.ts';
import { hashOf } from '../../values/hash.ts';
import type { SqlValue } from '../../values/native.ts';
import { allOf, anyOf, type I32, i32 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { slotOf } from '../slot.ts';
import { StoreRef } from '../store.ts';

// A key set answers whether a join has a key without touching its rows, and is small enough to stay in the cache.
// It is indexed by the key's slot, or for a Bloom filter by its hash.

/** Whether a key is NULL that can then match nothing; absent if none can be. */
export const hasDeadKey = (store: JoinStore, keys: readonly SqlValue[]): I32 | undefined =>
  anyOf(keys.map(({ isNull }, at) => (store.nullsMatch[at] ? undefined : isNull)));

/** The slot of a probe's key in a store with one exact key. */
export const probedSlot = (scope: Scope, store: JoinStore, [key]: readonly Expr[]): I32 =>
  slotOf(scope.kernel, store.keys[0], scope.value(key), domainOf(key).range);

function cellOf(kernel: Kernel, store: JoinStore, index: I32): MemoryCell<I32> {
  const records = StoreRef.of(kernel, store);
  if (store.keySet === 'bytes') return memory.u8(index.add(records.fixed('keySet')));
  const word = index.shrU(store.keySet === 'bits' ? 5 : records.fixed('keySetShift'));
  return memory.i32(word.shl(2).add(records.fixed('keySet')));
}

/** The three bits of a key all lie in one word of a Bloom filter, so that a test is one load. */
const bloomBits = (hash: I32): I32 =>
  i32(1)
    .shl(hash)
    .or(i32(1).shl(hash.shrU(5)))
    .or(i32(1).shl(hash.shrU(10)));

export function addToKeySet(kernel: Kernel, store: JoinStore, index: I32): void {
  const cell = cellOf(kernel, store, index);
  if (store.keySet === 'bytes') kernel.code.store(cell, i32(1));
  else kernel.code.store(cell, cell.value.or(store.keySet === 'bits' ? i32(1).shl(index) : bloomBits(index)));
}

/** 1 if an exact key set has the slot, else 0. */
export function containsSlot(kernel: Kernel, store: JoinStore, slot: I32): I32 {
  const { value } = cellOf(kernel, store, slot);
  return store.keySet === 'bytes' ? value : value.shrU(slot).and(1);
}

/** 0 if the store has no row with these keys, else 1. Only a Bloom filter may give 1 wrongly. */
export function mayContainKeys(scope: Scope, store: JoinStore, keys: readonly Expr[]): I32 {
  const { kernel } = scope;
  if (store.keySet !== 'bloom') return containsSlot(kernel, store, probedSlot(scope, store, keys));
  const values = keys.map((key) => scope.value(key));
  const hash = hashOf(kernel, values);
  const bits = kernel.code.let('bloom', bloomBits(hash));
  return allOf([cellOf(kernel, store, hash).value.and(bits).eq(bits), hasDeadKey(store, values)?.not()]);
}

/** A key set that is not a Bloom filter, as a set of the one key's values. */
export const exactKeySet = (kernel: Kernel, store: JoinStore): IntegerSet | undefined =>
  store.keySet === 'bloom'
    ? undefined
    : {
        name: `${store.name}.keySet`,
        range: columnDomain(store.keys[0]).range,
        isBits: store.keySet === 'bits',
        address: () => StoreRef.of(kernel, store).fixed('keySet'),
      };
