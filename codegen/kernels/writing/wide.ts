import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { Vec } from '../../wasm/vec.ts';
import { type Output, spelling } from './output.ts';

const DESCENDING = Array.from({ length: 16 }, (_, at) => 15 - at);

export const hexDigits = (code: Code): Vec =>
  code.lanes(
    8,
    Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0)),
  );

/** The bytes of an integer of 128 bits, from its high end, with some bits of the first flipped. */
function bigEndian(code: Code, address: I32, flip: I32): Vec {
  const flipped = Vec.splat(8, flip).and(code.lanes(64, [0xffn, 0n]).as(8));
  return code.let('bytes', memory.vec(8, address).value.swizzle(code.lanes(8, DESCENDING)).xor(flipped));
}

export const reverseBytes = spelling('reverse_bytes', 16, ['flip'], (out, address, [flip]) => {
  out.code.store(memory.vec(8, out.at), bigEndian(out.code, address, flip));
  out.skip(16);
});

export function writeUuid(out: Output, address: I32): void {
  const { code } = out;
  const bytes = bigEndian(code, address, i32(0x80));
  const [high, low] = [bytes.shrU(4), bytes.and(code.lanes(8, [15]))].map((nibbles) =>
    code.let('hex', hexDigits(code).swizzle(nibbles)),
  );
  for (let four = 0; four < 8; four++) {
    const picks = Array.from({ length: 16 }, (_, at) => 2 * four + ((at >> 1) & 1) + 16 * (at & 1));
    if (four >= 2 && four <= 5) out.byte('-');
    out.word(high.shuffle(low, picks).as(64).lane(0) as I64, 4);
  }
}

export const spellUuids = spelling('spell_uuids', 16, [], writeUuid);
