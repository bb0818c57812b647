import type { Expr } from '../../../ir/expressions/expression.ts';
import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { GROUP_ENTRY_BYTES } from '../../abi/store-layout.ts';
import type { Scope } from '../../expressions/scope.ts';
import type { Kernel } from '../../kernel.ts';
import type { Consumer } from '../../operators/consumer.ts';
import { asI32, type SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { aggregateBlocks, blocksPayAbove } from '../accumulators/block-aggregates.ts';
import { AccumulatorEmitter } from '../accumulators/emitter.ts';
import { LocalRecord } from '../accumulators/local-record.ts';
import { leaveUnlessSame } from '../keys.ts';
import { CANDIDATE, NO_GROUP } from '../prefetch.ts';
import { StoreRef } from '../store.ts';
import { byBit, bySlot } from './array.ts';
import { byPartition } from './partitions.ts';
import { groupOfRow } from './runs.ts';

/** Hash aggregation, and its cheaper layouts: finds each row's group, and adds the row to its accumulators. */
export function group(
  kernel: Kernel,
  store: GroupStore,
  keys: readonly Expr[],
  args: readonly (readonly Expr[])[],
): Consumer {
  const accumulators = new AccumulatorEmitter(kernel, store, store.aggregates);
  const single = store.layout === 'single' ? new LocalRecord(kernel.code, StoreRef.of(kernel, store).first) : undefined;
  const search = (row: Scope) =>
    findGroup(
      kernel,
      store,
      keys.map((key) => row.value(key)),
      () => row.hash(keys),
      row.has(CANDIDATE) ? asI32(row.column(CANDIDATE).native) : undefined,
    );
  return {
    row(scope) {
      accumulators.update(single ?? groupOfRow(store, keys, scope, search), scope, args);
    },
    blocks(columns) {
      if (!single) return undefined;
      const states = accumulators.states(single, args);
      const percents = states.map(({ aggregate }) => blocksPayAbove(aggregate, columns));
      if (!percents.every((percent) => percent !== undefined)) return undefined;
      return { paysAbove: Math.max(0, ...percents), consume: (mask) => aggregateBlocks(states, columns, mask) };
    },
  };
}

/** The record of the group with these keys, which is added if it is new. It may well lie at the offset `likely`. */
export function findGroup(
  kernel: Kernel,
  store: GroupStore,
  keys: readonly SqlValue[],
  hash: () => I32,
  likely?: I32,
): RecordRef {
  if (store.layout === 'single') return StoreRef.of(kernel, store).first;
  if (store.layout === 'hash') return byHash(kernel, store, keys, hash(), likely);
  if (store.layout === 'partitioned') return byPartition(kernel, store, keys, hash());
  return { array: bySlot, bitmap: byBit, sorted: latest }[store.layout](kernel, store, keys);
}

function open(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[]): I32 {
  const records = StoreRef.of(kernel, store);
  const record = records.append();
  records.write(record, store.keys, keys);
  new AccumulatorEmitter(kernel, store, store.aggregates).clear(record);
  return record.address;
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
function byHash(kernel: Kernel, store: GroupStore, keys: readonly SqlValue[], hash: I32, likely?: I32): RecordRef {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const tag = code.let('tag', hash.or(1));
  const record = code.declare('group', i32(0));
  const tryGroupAt = (offset: I32, found: BranchLabel, other: BranchLabel) => {
    record.set(records.field('records').value.add(offset));
    leaveUnlessSame(kernel, records.at(record), store.keys, keys, other);
    found.jump();
  };
  code.block('found', (found) => {
    if (likely)
      code.block('not_there', (other) => {
        other.jumpIf(likely.eq(NO_GROUP));
        tryGroupAt(likely, found, other);
      });
    code.when(records.isFull, () => records.grow());
    const shift = code.let('shift', records.field('directoryShift').value);
    const index = code.variable('index', tag.shrU(shift));
    code.loop(`probe:${store.name}`, (again) => {
      const entry = code.let('entry', index.mul(GROUP_ENTRY_BYTES).add(records.field('directory').value));
      const [storedTag, offset] = [memory.i32(entry), memory.i32(entry, 4)];
      code.block('other_group', (other) => {
        other.jumpIf(storedTag.value.ne(tag));
        tryGroupAt(offset.value, found, other);
      });
      index.set(index.add(1).and(i32(-1).shrU(shift)));
      again.jumpIf(storedTag.value);
      code.store(storedTag, tag);
      code.store(offset, records.field('used').value);
      record.set(open(kernel, store, keys));
    });
  });
  return records.at(record);
}
