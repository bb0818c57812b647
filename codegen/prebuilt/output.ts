import { ARENA } from '../../ir/prebuilt/abi.ts';
import { Text } from '../values/native.ts';
import { copyInBlocks } from '../values/text-routines.ts';
import type { Code, Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { type ModuleBuilder, routine } from '../wasm/module.ts';

/** Moves the text that is being written to a chunk with room for some more, and returns its new end. */
const moveOutput = routine('move_output', ['arena', 'at', 'bytes'], (code, [arena, at, bytes], module) => {
  const next = memory.i32(arena, ARENA.next).value;
  const start = code.let('start', next);
  const written = code.let('written', at.sub(start));
  module.callByName(code, module.importOnce('reserve_output'), written.add(bytes));
  code.copyBytes(next, start, written);
  return next.add(written);
});

/**
 * A text that is being written at the free end of the thread's arena. There can be only one at a time. It moves when
 * it outgrows its room, so remember a place in it by `length`, and not by its address.
 */
export class Output {
  /** Where the next byte goes. */
  readonly at: Variable<I32>;
  private readonly arena: I32;

  constructor(
    private readonly code: Code,
    private readonly module: ModuleBuilder,
    arena: I32,
    at?: I32,
  ) {
    this.arena = code.let('arena', arena);
    this.at = code.variable('out', at ?? this.start);
  }

  get start(): I32 {
    return memory.i32(this.arena, ARENA.next).value;
  }

  get length(): I32 {
    return this.at.sub(this.start);
  }

  /** Makes room for this many more bytes. A vector may be stored at any of them. */
  reserve(bytes: I32 | number): void {
    const { code, arena, at } = this;
    code.when(memory.i32(arena, ARENA.end).value.sub(at).ltU(bytes), () =>
      at.set(this.module.call(code, moveOutput, arena, at, at.of(bytes))),
    );
  }

  advance(bytes: I32 | number): void {
    this.at.set(this.at.add(bytes));
  }

  /** Writes a byte for which there is room. */
  put(byte: I32 | number): void {
    this.code.store(memory.u8(this.at), i32(0).of(byte));
    this.advance(1);
  }

  /** Makes room for a byte, and writes it. */
  appendByte(byte: I32 | number): void {
    this.reserve(1);
    this.put(byte);
  }

  /** Makes room for a text, and copies it. */
  append(text: Text): void {
    const { code, at } = this;
    const [address, length] = [code.let('piece', text.address), code.let('piece.length', text.length)];
    this.reserve(length);
    copyInBlocks(code, at, address, length);
    this.advance(length);
  }

  /** Takes the text out of the arena's free part. One that is never finished takes no room. */
  finish(): Text {
    const { code, at } = this;
    const start = code.let('start', this.start);
    code.store(memory.i32(this.arena, ARENA.next), at);
    return new Text(start, code.let('length', at.sub(start)));
  }
}
