import { TEXT } from '../../../storage/kernels/text.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Vec } from '../../wasm/vec.ts';

export const byteAt = (at: I32, offset = 0): I32 => memory.u8(at, TEXT.text + offset).value;

export const isAt = (at: I32, character: string): I32 => byteAt(at).eq(character.charCodeAt(0));

export const blockAt = (at: I32, offset = 0): Vec => memory.vec(8, at, TEXT.text + offset).value;

/** A bit for each byte of a block that is one of the marks. */
export const placesOf = (block: Vec, marks: readonly Vec[]): I32 =>
  marks
    .map((mark) => block.eq(mark))
    .reduce((any, match) => any.or(match))
    .bitmask();

/** Moves on to the first byte that `find` gives a bit for. */
export function seek(code: Code, at: Variable<I32>, find: (block: Vec) => I32): void {
  const found = code.declare('found', i32(0));
  const look = () => found.set(find(code.let('block', blockAt(at))));
  look();
  code.while('seek', found.not(), () => {
    at.set(at.add(16));
    look();
  });
  at.set(at.add(found.trailingZeros()));
}
