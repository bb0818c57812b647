import type { CharacterSet } from './character-sets.ts';
import { CONSUME, FORK, LEADING_BYTES, MATCH } from './layout.ts';
import type { Instruction } from './nfa.ts';

/** The first code point of each width in UTF-8, and the bits that its first byte starts with. */
const WIDTHS = [
  [0, 0],
  [0x80, 0xc0],
  [0x800, 0xe0],
  [0x10000, 0xf0],
];

/** The two tables for a set's characters at offset 0, and a bit for each width that they have. */
interface SetBytes {
  readonly halves: Uint8Array;
  readonly widths: number;
}

const known = new WeakMap<CharacterSet, SetBytes>();

function bytesOf(set: CharacterSet): SetBytes {
  const halves = new Uint8Array(32);
  let widths = 0;
  for (let at = 0; at < set.length; at += 2)
    for (const [last, [first, lead]] of WIDTHS.entries()) {
      const [from, to] = [Math.max(set[at], first), Math.min(set[at + 1], WIDTHS[last + 1]?.[0] ?? Infinity) - 1];
      if (from > to) continue;
      widths |= 1 << last;
      for (let nth = 0; nth <= last; nth++) {
        const shift = 6 * (last - nth);
        for (let bits = from >> shift; bits <= to >> shift && bits < (from >> shift) + 128; bits++) {
          const byte = nth ? 0x80 | (bits & 63) : lead | bits;
          halves[byte & 15] |= 1 << nth;
          halves[16 + (byte >> 4)] |= 1 << nth;
        }
      }
    }
  return { halves, widths };
}

/**
 * What the first few bytes of a match can be, as two tables: one for the lower half of a byte, and one for the upper.
 * A byte can stand at offset `n` only if both its entries have bit `n`. There are none if a match can be empty.
 */
export function leadingBytesOf(
  instructions: readonly Instruction[],
  first: number,
  sets: readonly CharacterSet[],
): Uint8Array | undefined {
  const halves = new Uint8Array(32);
  let shortest = LEADING_BYTES;
  const reached = new Set([first * LEADING_BYTES]);
  for (const place of reached) {
    const offset = place % LEADING_BYTES;
    const [operation, next, a, set = 0] = instructions[(place - offset) / LEADING_BYTES];
    const reach = (instruction: number, at: number) => at < shortest && reached.add(instruction * LEADING_BYTES + at);
    if (operation === MATCH) shortest = Math.min(shortest, offset);
    else if (operation === CONSUME) {
      const bytes = known.get(sets[set]) ?? bytesOf(sets[set]);
      known.set(sets[set], bytes);
      for (let at = 0; at < halves.length; at++) halves[at] |= bytes.halves[at] << offset;
      for (const last of WIDTHS.keys()) if (bytes.widths & (1 << last)) reach(next, offset + last + 1);
    } else for (const each of operation === FORK ? [next, a] : [next]) reach(each, offset);
  }
  return shortest > 0 ? halves.map((bits) => bits | (-1 << shortest)) : undefined;
}
