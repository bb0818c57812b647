import { startsCharacter } from '../values/text-routines.ts';
import type { Code, Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import type { Output } from './output.ts';

// UTF-8, a character at a time. All text in the engine is well formed.

export const byteOf = (character: string): number => character.charCodeAt(0);

export const isDigit = (byte: I32): I32 => byte.sub(byteOf('0')).leU(9);
export const isLetter = (byte: I32): I32 => byte.or(0x20).sub(byteOf('a')).ltU(26);
export const isVisibleAscii = (byte: I32): I32 => byte.sub(byteOf('!')).leU(byteOf('~') - byteOf('!'));

/** What a hexadecimal digit is worth, or -1 if the byte is none. */
export function hexValueOf(code: Code, digit: I32): I32 {
  const byte = code.let('byte', digit);
  const letter = byte.or(0x20).sub(byteOf('a'));
  return code.let('nibble', select(isDigit(byte), byte.and(15), select(letter.ltU(6), letter.add(10), i32(-1))));
}

/** The number of bytes in the character that starts with this one. */
export const widthOf = (lead: I32): I32 => lead.xor(0xff).shl(24).leadingZeros().max(1);

export const widthAt = (address: I32): I32 => widthOf(memory.u8(address).value);

/** The start of the character that ends at `end`. */
export function characterBefore(code: Code, end: I32): I32 {
  const at = code.variable('character', end.sub(1));
  code.while('in_character', startsCharacter(at).not(), () => at.set(at.sub(1)));
  return at;
}

/** The code point at `at`, which moves on to the next character. */
export function readCharacter(code: Code, at: Variable<I32>): I32 {
  const point = code.variable('point', memory.u8(at).value);
  at.set(at.add(1));
  code.when(point.geU(0x80), () => {
    const width = code.let('width', widthOf(point));
    point.set(point.and(i32(0x7f).shrU(width)));
    code.for('continuation', 1, width, 1, () => {
      point.set(point.shl(6).or(memory.u8(at).value.and(0x3f)));
      at.set(at.add(1));
    });
  });
  return point;
}

/** Writes a character, for which there must be room: up to four bytes. */
export function putCharacter(code: Code, output: Output, point: I32): void {
  code.when(
    point.ltU(0x80),
    () => output.put(point),
    () => {
      const following = code.variable('following', point.geU(0x800).add(point.geU(0x10000)).add(1));
      output.put(
        i32(0xff80)
          .shrU(following)
          .or(point.shrU(following.mul(6))),
      );
      code.while('continuation', following, () => {
        following.set(following.sub(1));
        output.put(point.shrU(following.mul(6)).and(0x3f).or(0x80));
      });
    },
  );
}
