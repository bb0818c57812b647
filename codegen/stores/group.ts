import { expected } from '../../ir/errors.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { GroupStore } from '../../ir/pipelines/stores.ts';
import { GROUP_ENTRY_BYTES, slotsOfKey } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import type { Consumer } from '../operators/consumer.ts';
import { hashOf } from '../values/hash.ts';
import { asInt, type SqlValue } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { Accumulators } from './accumulators.ts';
import { aggregateBlocks, fitsBlocks } from './block-aggregates.ts';
import { leaveUnlessSame } from './candidates.ts';
import { slotOf } from './slot.ts';
import { fieldsOf } from './sort.ts';
import { StoreRef } from './store.ts';

/** Finds each row's group, and adds the row to its accumulators. */
export function group(
  kernel: Kernel,
  store: GroupStore,
  keys: readonly Expr[],
  args: readonly (readonly Expr[])[],
): Consumer {
  const accumulators = new Accumulators(kernel, store, store.aggregates);
  return {
    row: (scope) =>
      accumulators.update(
        findGroup(
          kernel,
          store,
          keys.map((key) => scope.value(key)),
        ),
        scope,
        args,
      ),
    blocks(columns) {
      const states = accumulators.states(StoreRef.of(kernel, store).first, args);
      const isPossible = store.layout === 'single' && states.every(({ aggregate }) => fitsBlocks(aggregate, columns));
      return isPossible ? (mask) => aggregateBlocks(states, columns, mask) : undefined;
    },
  };
}

/** The record of the group with these keys, which is added if it is new. */
function findGroup(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): RecordRef {
  if (store.layout === 'single') return StoreRef.of(kernel, store).first;
  return { array: bySlot, sorted: latest, hash: byHash }[store.layout](kernel, store, keys);
}

function open(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): I32 {
  const records = StoreRef.of(kernel, store);
  const record = records.append();
  records.write(record, store.keys, keys);
  new Accumulators(kernel, store, store.aggregates).clear(record);
  return record.address;
}

export const MERGE_PARAMETERS = ['from', 'end', 'partition', 'partitions'];

/** Merges in the groups that another thread found. Of hashed groups it takes those of one partition. */
export function emitGroupMerge(kernel: Kernel, store: GroupStore, [from, end, partition, partitions]: I32[]): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  code.for('other', from, end, records.layout.size, (address) =>
    code.block('merge', (skip) => {
      const other = records.at(address);
      if (store.layout === 'array') skip.jumpIf(isUnused(store, other));
      const keys = store.keys.map(fieldsOf(kernel, other));
      // The directory is indexed by the hash's top bits, so partitions go by others.
      if (store.layout === 'hash') skip.jumpIf(hashOf(kernel, keys).and(0xff).mul(partitions).shrU(8).ne(partition));
      new Accumulators(kernel, store, store.aggregates).merge(findGroup(kernel, store, keys), other);
    }),
  );
}

function isUnused(store: GroupStore, record: RecordRef): I32 {
  return asInt(record.get(expected(store.rowCount, 'count of rows')).native).not();
}

/** The keys are the digits of an index into an array that starts as zeros. */
function bySlot(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): RecordRef {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const slot = store.keys.reduce((outer: I32 | undefined, key, at) => {
    const digit = slotOf(kernel, key, keys[at]);
    return outer ? outer.mul(slotsOfKey(key)).add(digit) : digit;
  }, undefined);
  const record = records.at(
    code.address('group', expected(slot, 'key').mul(records.layout.size).add(records.fixed('records'))),
  );
  code.when(isUnused(store, record), () => records.write(record, store.keys, keys));
  return record;
}

/** Moves the used slots of an array to its start. */
export function emitCompaction(kernel: Kernel, store: GroupStore): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const target = code.variable('target', records.first.address);
  records.forEach('slot', (record) =>
    code.when(isUnused(store, record).not(), () => {
      records.at(target).copyFrom(code, record.address);
      target.set(target.add(records.layout.size));
    }),
  );
  code.store(records.field('used'), target.sub(records.first.address));
}

function latest(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): RecordRef {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const used = records.field('used').value;
  const record = code.variable('group', records.field('records').value.add(used).sub(records.layout.size));
  code.block('found', (found) => {
    code.block('new_group', (isNew) => {
      isNew.jumpIf(used.not());
      leaveUnlessSame(kernel, records.at(record), store.keys, keys, isNew);
      found.jump();
    });
    record.set(open(kernel, store, keys));
  });
  return records.at(record);
}

/** Open addressing with linear probing. An entry holds the hash, so that other groups' records are not touched. */
function byHash(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): RecordRef {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const tag = code.let('tag', hashOf(kernel, keys).or(1));
  const record = code.declare('group', i32(0));
  code.when(records.isFull, () => records.grow());
  const shift = code.let('shift', records.field('directoryShift').value);
  const index = code.variable('index', tag.shrU(shift));
  code.block('found', (found) =>
    code.loop(`probe:${store.name}`, (again) => {
      const entry = code.let('entry', index.mul(GROUP_ENTRY_BYTES).add(records.field('directory').value));
      const [storedTag, offset] = [memory.i32(entry), memory.i32(entry, 4)];
      code.block('other_group', (other) => {
        other.jumpIf(storedTag.value.ne(tag));
        record.set(records.field('records').value.add(offset.value));
        leaveUnlessSame(kernel, records.at(record), store.keys, keys, other);
        found.jump();
      });
      index.set(index.add(1).and(i32(-1).shrU(shift)));
      again.jumpIf(storedTag.value);
      code.store(storedTag, tag);
      code.store(offset, records.field('used').value);
      record.set(open(kernel, store, keys));
    }),
  );
  return records.at(record);
}
