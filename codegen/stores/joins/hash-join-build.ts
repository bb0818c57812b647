import type { Expr } from '../../../ir/expressions/expression.ts';
import type { JoinStore } from '../../../ir/pipelines/stores.ts';
import { HASH, HEADER, isChained, NEXT, tracksKeyBounds } from '../../abi/store-layout.ts';
import type { Scope } from '../../expressions/scope.ts';
import type { Kernel } from '../../kernel.ts';
import type { Consumer } from '../../operators/consumer.ts';
import { hashOf } from '../../values/hash.ts';
import { asI32, asInt, type SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { fieldsOf } from '../keys.ts';
import { slotOf } from '../slot.ts';
import { StoreRef } from '../store.ts';
import { addToKeySet, hasDeadKey } from './key-set.ts';
import { rankOf } from './ranks.ts';

/**
 * Stores the build side of a hash join: at the key's slot if that is all it takes (a perfect hash), else in a list to
 * be linked later. A value after the payload is the row's `matched`.
 */
export function build(store: JoinStore, keys: readonly Expr[], payload: readonly Expr[]): Consumer {
  return {
    row(scope) {
      const values = keys.map((key) => scope.value(key));
      const isDead = store.matched ? undefined : hasDeadKey(store, values);
      scope.kernel.code.when(isDead?.not() ?? i32(1), () => add(scope.inner(), store, values, payload));
    },
  };
}

function add(scope: Scope, store: JoinStore, keys: readonly SqlValue[], payload: readonly Expr[]): void {
  const { kernel } = scope;
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const fields = payload.map((value) => scope.value(value));
  if (!isChained(store)) {
    const slot = code.let('slot', slotOf(kernel, store.keys[0], { native: keys[0].native }));
    noteKey(kernel, store, keys[0], slot);
    records.write(records.at(slot.mul(records.layout.size).add(records.fixed('records'))), store.payload, fields);
    return;
  }
  const record = records.append();
  records.write(record, [...store.keys, ...store.payload], [...keys, ...fields]);
  if (store.layout === 'hash') record.set(code, HASH, { native: hashOf(kernel, keys) });
  if (store.matched) record.set(code, store.matched, fields.at(store.payload.length) ?? { native: i32(0) });
}

function noteKey(kernel: Kernel, store: JoinStore, key: SqlValue, index: I32): void {
  const { code } = kernel;
  addToKeySet(kernel, store, index);
  if (!tracksKeyBounds(store)) return;
  const value = asInt(key.native).to(64);
  const [min, max] = [HEADER.minKey, HEADER.maxKey].map((offset) =>
    memory.i64(StoreRef.of(kernel, store).header, offset),
  );
  code.store(min, min.value.min(value));
  code.store(max, max.value.max(value));
}

/** The entry of the directory that leads to the chain for a slot, or for a hash. */
export function chainHead(kernel: Kernel, store: JoinStore, index: I32): MemoryCell<I32> {
  const records = StoreRef.of(kernel, store);
  const entry =
    store.layout === 'hash'
      ? index.shrU(records.fixed('directoryShift'))
      : store.layout === 'ranked'
        ? rankOf(kernel, store, index)
        : index;
  return memory.i32(entry.shl(2).add(records.fixed('directory')));
}

/** Fills the key set of a store with chains. As part of the linking, this would take twice as long. */
export function emitKeyNotes(kernel: Kernel, store: JoinStore, span: I32[]): void {
  StoreRef.of(kernel, store).forEach('noted', span, (record) =>
    withKey(kernel, store, record, (key, index) => noteKey(kernel, store, key, index)),
  );
}

/** Links rows into chains, once their number has sized the directory. Going backwards keeps them in order. */
export function emitLinks(kernel: Kernel, store: JoinStore, span: I32[]): void {
  const { code } = kernel;
  StoreRef.of(kernel, store).forEachBackwards('linked', span, (record) =>
    withKey(kernel, store, record, (_, index) => {
      const head = chainHead(kernel, store, index);
      record.set(code, NEXT, { native: head.value });
      code.store(head, record.address);
    }),
  );
}

/** Emits the work on a record's first key and on its slot or hash, unless it can match nothing. */
function withKey(kernel: Kernel, store: JoinStore, record: RecordRef, body: (key: SqlValue, index: I32) => void): void {
  const { code } = kernel;
  const keys = store.keys.map(fieldsOf(kernel, record));
  code.when(hasDeadKey(store, keys)?.not() ?? i32(1), () => {
    const index =
      store.layout === 'hash'
        ? asI32(record.get(HASH).native)
        : slotOf(kernel, store.keys[0], { native: keys[0].native });
    body(keys[0], code.let('index', index));
  });
}
