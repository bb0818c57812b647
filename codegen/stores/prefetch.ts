import type { Column } from '../../ir/expressions/expression.ts';
import type { GroupStore, JoinStore } from '../../ir/pipelines/stores.ts';
import { INTEGER } from '../../ir/types.ts';
import { GROUP_ENTRY_BYTES, hidden, NEXT } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import type { StagedRows } from '../operators/staging.ts';
import { asI32, Text, zeroIfNull } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { chainHead } from './joins/hash-join-build.ts';
import { StoreRef } from './store.ts';

/** The lines that this many rows need stay in the cache until they are used. */
export const AHEAD_ROWS = 256;

/** With fewer bytes of records, a store is in the cache already. */
const MIN_UNCACHED_BYTES = 2 ** 18;

/** In a staged row: its hash or slot. */
export const INDEX = hidden('index', INTEGER);

/** In a staged row: the address of the first record in its chain, or the offset of a group with its hash. */
export const CANDIDATE = hidden('candidate', INTEGER);
export const NO_GROUP = -1;

/**
 * Brings into the cache what some rows are about to look up in a store, given their hashes or slots. A lookup is a
 * chain of loads that each miss, with branches between them, so a row at a time waits for every miss in turn. Here each
 * step of the chain has a loop of its own with no branch, and the processor has dozens of misses under way at once.
 */
export function prefetch(store: JoinStore | GroupStore, { kernel, forEach }: StagedRows): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  code.when(records.field('used').value.geU(MIN_UNCACHED_BYTES), () => {
    const touched = code.variable('touched', i32(0));
    const touch = (address: I32, offset = 0) => touched.set(touched.xor(memory.u8(address, offset).value));
    // A record may lie across two lines.
    const touchRecord = (address: I32) => {
      for (const offset of [0, records.layout.size - 1]) touch(address, offset);
    };
    const read = (row: RecordRef, column: Column) => code.address(column.name, asI32(row.get(column).native));
    const find = (candidate: (index: I32) => I32) =>
      forEach('sought', (row) => row.set(code, CANDIDATE, { native: candidate(read(row, INDEX)) }));
    let addressOf = (candidate: I32) => candidate;
    if (store.kind === 'join') find((index) => chainHead(kernel, store, index).value);
    else {
      const directory = groupDirectory(kernel, store);
      forEach('hashed', (row) => touch(directory.entry(read(row, INDEX), 0)));
      find(directory.likelyOffset);
      addressOf = directory.recordAt;
    }
    forEach('found', (row) => touchRecord(addressOf(read(row, CANDIDATE))));
    forEach('followed', (row) => {
      const record = records.at(addressOf(read(row, CANDIDATE)));
      const ifFound = (address: I32) => code.address('linked', select(record.address, address, i32(0)));
      for (const text of textsOf(record, store)) touch(ifFound(text));
      if (store.kind === 'join') touchRecord(ifFound(asI32(record.get(NEXT).native)));
    });
    // Storing the outcome keeps the loads from being optimised away.
    code.store(memory.i32(kernel.scratch('touched', 4)), touched);
  });
}

/** Where the bytes of a record's texts lie. Those that it has copied follow each other, so the first and last serve. */
function textsOf(record: RecordRef, store: JoinStore | GroupStore): I32[] {
  const columns = store.kind === 'join' ? [...store.keys, ...store.payload] : store.keys;
  const addresses = columns.flatMap((column) => {
    const { native, isNull } = record.get(column);
    if (!(native instanceof Text)) return [];
    return zeroIfNull(native.address, isNull);
  });
  return addresses.filter((_, at) => at === 0 || at === addresses.length - 1);
}

function groupDirectory(kernel: Kernel, store: GroupStore) {
  const { code } = kernel;
  const [first, directory, shift] = (['records', 'directory', 'directoryShift'] as const).map((field) =>
    code.let(field, StoreRef.of(kernel, store).field(field).value),
  );
  const entry = (hash: I32, distance: number) =>
    code.address(
      'entry',
      hash.shrU(shift).add(distance).and(i32(-1).shrU(shift)).mul(GROUP_ENTRY_BYTES).add(directory),
    );
  /** Looks at the few entries where most groups lie. */
  const likelyOffset = (hash: I32) =>
    [2, 1, 0]
      .map((distance) => entry(hash, distance))
      .reduce(
        (other, at) => select(memory.i32(at).value.eq(hash.or(1)), memory.i32(at, 4).value, other),
        i32(NO_GROUP),
      );
  const recordAt = (offset: I32) => code.address('record', select(offset.eq(NO_GROUP), i32(0), offset).add(first));
  return { entry, likelyOffset, recordAt };
}
