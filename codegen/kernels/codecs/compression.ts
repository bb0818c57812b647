import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { HASH_FACTOR } from '../words.ts';

export const MIN_MATCH = 4;

/** LZ4 lets no match start in the last 12 bytes, or cover the last 5. Snappy loses next to nothing by the same rule. */
const MARGIN = { start: 12, end: 5 };

/** Hashing more bytes than a match needs finds fewer and longer ones, which is a sixth quicker and packs as well. */
const HASHED_BYTES = 6;
const PREFIX_FACTOR = BigInt.asIntN(64, HASH_FACTOR << BigInt(64 - 8 * HASHED_BYTES));

/** After each 2^5 misses in a row, the search takes longer strides, and so hurries over what cannot be compressed. */
const MISS_BITS = 5;

/** Writes a literal, which may be empty, and the match behind it. Only the last literal has none. */
type SequenceWriter = (
  code: Code,
  to: Variable<I32>,
  literal: { readonly start: I32; readonly length: I32 },
  match?: { readonly distance: I32; readonly length: I32 },
) => void;

/** How many bytes from `at` on equal those `distance` before them, up to `limit`. The first few are known to. */
function matchLength(code: Code, at: I32, distance: I32, limit: I32): I32 {
  const end = code.variable('end', at.add(MIN_MATCH));
  code.loop('each_vector', (again) => {
    const same = memory.vec(8, end).value.eq(memory.vec(8, end.sub(distance)).value);
    const count = code.let('count', same.bitmask().xor(-1).trailingZeros());
    end.set(end.add(count));
    again.jumpIf(count.eq(16).and(end.lt(limit)));
  });
  return code.let('length', end.min(limit).sub(at));
}

/**
 * A greedy LZ77 compressor. For each hash of six bytes, a table keeps the low 16 bits of the position at which they
 * were last seen, which tell a distance of up to 65,535. All addresses are below 2 GiB.
 */
export const compressor = (name: string, write: SequenceWriter) =>
  routine(name, ['from', 'length', 'to', 'hashBits'], (code, [from, length, start, hashBits]) => {
    const end = code.let('end', from.add(length));
    const shift = code.let('shift', i32(64).sub(hashBits).to(64));
    const slotOf = (place: I32) => memory.i64(place).value.mul(PREFIX_FACTOR).shrU(shift).to(32).shl(1);
    const [to, anchor] = [code.variable('out', start), code.variable('anchor', from)];
    const at = code.variable('at', from.add(1));
    const misses = code.variable('misses', i32(1 << MISS_BITS));
    const literalUpTo = (stop: I32) => ({ start: anchor, length: code.let('literal', stop.sub(anchor)) });
    code.while('each_position', at.lt(end.sub(MARGIN.start)), () => {
      const word = code.let('word', memory.i32(at).value);
      const slot = memory.u16(code.let('slot', slotOf(at)));
      const position = code.let('position', at.sub(from));
      const distance = code.let('distance', position.sub(slot.value).and(0xffff));
      code.store(slot, position);
      code.when(
        word.eq(memory.i32(at.sub(distance)).value).and(distance.ne(0)),
        () => {
          const match = { distance, length: matchLength(code, at, distance, end.sub(MARGIN.end)) };
          write(code, to, literalUpTo(at), match);
          at.set(at.add(match.length));
          anchor.set(at);
          misses.set(i32(1 << MISS_BITS));
          code.store(memory.u16(slotOf(at.sub(1))), at.sub(1).sub(from));
        },
        () => {
          at.set(at.add(misses.shrU(MISS_BITS)));
          misses.set(misses.add(1));
        },
      );
    });
    write(code, to, literalUpTo(end));
    return to.sub(start);
  });
