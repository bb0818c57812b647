import { expected } from '../../../ir/errors.ts';
import { columnDomain } from '../../../ir/expressions/domain.ts';
import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { slotsOfKey, spanOf } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { asInt, type SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { slotOf } from '../slot.ts';
import { StoreRef } from '../store.ts';

// The keys are the digits of an index into an array that starts as zeros. So finding a group takes no branch, and
// its keys are written only at the end, from its index.

function slotOfKeys(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): I32 {
  const slot = store.keys.reduce((outer: I32 | undefined, key, at) => {
    const digit = slotOf(kernel, key, keys[at]);
    return outer ? outer.mul(slotsOfKey(key)).add(digit) : digit;
  }, undefined);
  return expected(slot, 'key');
}

export function bySlot(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): RecordRef {
  const records = StoreRef.of(kernel, store);
  const address = slotOfKeys(kernel, store, keys).mul(records.layout.size).add(records.fixed('records'));
  return records.at(kernel.code.address('group', address));
}

/** Appends the keys, and takes them back unless their bit was clear. That too takes no branch. */
export function byBit(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): RecordRef {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const slot = code.address('slot', slotOfKeys(kernel, store, keys));
  const word = memory.i32(code.address('word', slot.shrU(5).shl(2).add(records.fixed('directory'))));
  const seen = code.let('seen', word.value);
  code.store(word, seen.or(i32(1).shl(slot)));
  const record = records.append(seen.shrU(slot).and(1).xor(1));
  records.write(record, store.keys, keys);
  return record;
}

export const isUsed = (store: GroupStore, record: RecordRef): I32 =>
  asInt(record.get(expected(store.rowCount, 'count of rows')).native).ne(0);

/** The reverse of `bySlot`. */
function keysAt({ code }: Kernel, store: GroupStore, slot: I32): SqlValue[] {
  let rest = slot;
  const keys = store.keys.toReversed().map((key) => {
    const { range, nullable } = columnDomain(key);
    const digit = code.let(key.name, rest.remU(slotsOfKey(key)));
    rest = code.let('rest', rest.divU(slotsOfKey(key)));
    return { native: digit.to(64).add(range.min), isNull: nullable ? digit.eq(spanOf(key)) : undefined };
  });
  return keys.reverse();
}

/** Moves the used slots to the start of the array, and gives them their keys. */
export function emitCompaction(kernel: Kernel, store: GroupStore, span: I32[]): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const [slot, used] = [kernel.persistent('slot'), kernel.persistent('used')];
  records.forEach('slot', span, (record) => {
    code.when(isUsed(store, record), () => {
      const target = records.at(code.address('target', records.first.address.add(used)));
      target.copyFrom(code, record.address);
      records.write(target, store.keys, keysAt(kernel, store, slot));
      used.set(used.add(records.layout.size));
    });
    slot.set(slot.add(1));
  });
  code.store(records.field('used'), used);
}
