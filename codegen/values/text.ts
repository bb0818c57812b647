import type { Store } from '../../ir/pipelines/stores.ts';
import { ARENA } from '../../ir/prebuilt/abi.ts';
import type { RunTimeValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import type { Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { type SqlValue, Text, zeroIfNull } from './native.ts';
import { copyInBlocks } from './text-routines.ts';

const encoder = new TextEncoder();

/** Compressed text, which can be tested against constants without being decoded. */
export interface CodedText {
  equals(text: RunTimeValue<string>): I32;
  /** 0 only if the text surely lacks a needle, which must not be empty. */
  mayContain?(needle: string): I32;
  length?(unit: 'characters' | 'bytes'): I32;
  /** The text, or so much of its start that this has at least so many bytes. It may end inside a character. */
  prefix?(bytes: number): Text;
}

/** Text that is the same for a whole execution. */
export function constantText(kernel: Kernel, read: RunTimeValue<string>): Text {
  const owner = {};
  let latest = { text: '', bytes: new Uint8Array() };
  const bytes: RunTimeValue<Uint8Array> = (run) => {
    const text = read(run);
    if (text !== latest.text) latest = { text, bytes: encoder.encode(text) };
    return latest.bytes;
  };
  return new Text(
    kernel.threadInput('text', (run) => run.bytes(owner, () => bytes(run))),
    kernel.input('text.length', (run) => bytes(run).length),
  );
}

/** The address of a store's arena, or else of the thread's own, which each morsel starts to fill afresh. */
export function arenaOf(kernel: Kernel, store?: Store): I32 {
  const { code } = kernel;
  const arenas = kernel.once(ARENA, () => new Map<Store | undefined, I32>());
  const known = arenas.get(store);
  if (known) return known;
  const slot = store && kernel.slotOf(store);
  const arena = kernel.threadInput('arena', (run) => run.arena(slot));
  const outer = kernel.caller ?? kernel.entry;
  if (!store && kernel !== outer) arenaOf(outer);
  else if (!store)
    code.inPrologue(() => code.store(memory.i32(arena, ARENA.next), memory.i32(arena, ARENA.start).value));
  arenas.set(store, arena);
  return arena;
}

/** Whether the function is done with each row's text when the next row begins, so that its room can be used again. */
export const textIsPassing = ({ entry }: Kernel): Variable<I32> =>
  entry.once(textIsPassing, () => entry.code.inPrologue(() => entry.code.variable('textIsPassing', i32(1))));

/** To be called by code that remembers where a text lies, beyond its row. All text then lasts for the morsel. */
export function holdText(kernel: Kernel): void {
  const isPassing = textIsPassing(kernel);
  kernel.entry.once(holdText, () => kernel.entry.code.inPrologue(() => isPassing.set(i32(0))));
}

/** Takes room for new text from an arena. */
export function allocateText(kernel: Kernel, bytes: I32, store?: Store): I32 {
  const { code } = kernel;
  const arena = arenaOf(kernel, store);
  const slot = store && kernel.slotOf(store);
  const next = memory.i32(arena, ARENA.next);
  code.when(memory.i32(arena, ARENA.end).value.sub(next.value).ltU(bytes), () =>
    kernel.callHost(arena, 'reserve_text', (run, wanted) => run.reserveText(wanted >>> 0, slot), bytes),
  );
  const address = code.let('room', next.value);
  code.store(next, address.add(bytes));
  return address;
}

/** Gives back what lies past `end` of the room that was last taken from the thread's arena. */
export function shortenText(kernel: Kernel, end: I32): void {
  kernel.code.store(memory.i32(arenaOf(kernel), ARENA.next), end);
}

/**
 * A value that can rest in a store. Text is copied into the store's arena, because the segment or the arena that it
 * points into may be gone after the morsel.
 */
export function keptIn(kernel: Kernel, store: Store, value: SqlValue): SqlValue {
  const { native, isNull } = value;
  if (!(native instanceof Text)) return value;
  const { code } = kernel;
  const length = code.let('length', zeroIfNull(native.length, isNull));
  const address = allocateText(kernel, length, store);
  copyInBlocks(code, address, native.address, length);
  return { native: new Text(address, length), isNull };
}
