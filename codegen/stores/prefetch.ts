import type { GroupStore, JoinStore } from '../../ir/pipelines/stores.ts';
import { GROUP_ENTRY_BYTES, NEXT } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import { asI32, Text } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { chainHead } from './hash-join-build.ts';
import { StoreRef } from './store.ts';

/** The lines that this many rows need stay in the cache until they are used. */
export const AHEAD_ROWS = 256;

/** With fewer bytes of records, a store is in the cache already. */
const MIN_UNCACHED_BYTES = 2 ** 18;

/**
 * Brings into the cache what some rows are about to look up in a store, given their hashes or slots. A lookup is a
 * chain of loads that each miss, with branches between them, so a row at a time waits for every miss in turn. Here each
 * step of the chain has a loop of its own with no branch, and the processor has dozens of misses under way at once.
 */
export function prefetch(
  kernel: Kernel,
  store: JoinStore | GroupStore,
  forEachIndex: (body: (index: I32) => void) => void,
): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const trail = kernel.scratch('trail', 4 * AHEAD_ROWS);
  code.when(records.field('used').value.geU(MIN_UNCACHED_BYTES), () => {
    const end = code.variable('trail.end', trail);
    forEachIndex((index) => {
      code.store(memory.i32(end), index);
      end.set(end.add(4));
    });
    const forEach = (name: string, body: (word: I32, at: I32) => void) =>
      code.for(name, trail, end, 4, (at) => body(code.address(name, memory.i32(at).value), at));
    const touched = code.variable('touched', i32(0));
    const touch = (address: I32, offset = 0) => touched.set(touched.xor(memory.u8(address, offset).value));
    // A record may lie across two lines.
    const touchRecord = (address: I32) => {
      for (const offset of [0, records.layout.size - 1]) touch(address, offset);
    };
    if (store.kind === 'join')
      forEach('index', (index, at) => code.store(memory.i32(at), chainHead(kernel, store, index).value));
    else {
      const directory = groupDirectory(kernel, store);
      forEach('hash', (hash) => touch(directory.entry(hash, 0)));
      forEach('hash', (hash, at) => code.store(memory.i32(at), directory.likelyRecord(hash)));
    }
    forEach('record', (address) => touchRecord(address));
    forEach('record', (found) => {
      const record = records.at(found);
      const ifFound = (address: I32) => code.address('linked', select(record.address, address, i32(0)));
      for (const text of textsOf(record, store)) touch(ifFound(text));
      if (store.kind === 'join') touchRecord(ifFound(asI32(record.get(NEXT).native)));
    });
    // Storing the outcome keeps the loads from being optimised away.
    code.store(memory.i32(trail), touched);
  });
}

/** Where the bytes of a record's texts lie. Those that it has copied follow each other, so the first and last serve. */
function textsOf(record: RecordRef, store: JoinStore | GroupStore): I32[] {
  const columns = store.kind === 'join' ? [...store.keys, ...store.payload] : store.keys;
  const addresses = columns.flatMap((column) => {
    const { native, isNull } = record.get(column);
    if (!(native instanceof Text)) return [];
    return isNull ? select(isNull, i32(0), native.address) : native.address;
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
  /** Looks at the few entries where most groups lie, and else gives the first record. */
  const likelyRecord = (hash: I32) =>
    [2, 1, 0]
      .map((distance) => entry(hash, distance))
      .reduce((other, at) => select(memory.i32(at).value.eq(hash.or(1)), memory.i32(at, 4).value, other), i32(0))
      .add(first);
  return { entry, likelyRecord };
}
