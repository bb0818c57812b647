import { type CharacterSet, CODE_POINTS } from './character-sets.ts';
import { NeedsBacktracking } from './parse.ts';

/**
 * Characters that a pattern cannot tell apart form a class. The automaton reads classes, so `\w` is one instruction
 * however many ranges Unicode gives it. Class 0 is what stands beyond the ends of a text.
 */
export interface Alphabet {
  /** The first code point of each range of characters, in order. */
  readonly starts: readonly number[];
  readonly classOfRange: readonly number[];
  /** For each class, a digit for each set: 1 if the class lies in it. */
  readonly classes: readonly string[];
}

/** Bounds the time that this takes, and keeps the number of a class within 16 bits. */
const MAX_CELLS = 2 ** 24;

export function alphabetOf(sets: readonly CharacterSet[]): Alphabet {
  const starts = [...new Set([0, ...sets.flat()])].filter((point) => point < CODE_POINTS).sort((a, b) => a - b);
  if (starts.length * sets.length > MAX_CELLS || starts.length > 0xffff) throw new NeedsBacktracking();
  const passed = sets.map(() => 0);
  const numbers = new Map<string, number>();
  const classOfRange = starts.map((start) => {
    const digits = sets.map((set, at) => (set[passed[at]] === start ? ++passed[at] : passed[at]) % 2).join('');
    return numbers.get(digits) ?? numbers.set(digits, numbers.size + 1).size;
  });
  return { starts, classOfRange, classes: ['', ...numbers.keys()] };
}

/** The first byte of a code point in UTF-8. */
const leadOf = (point: number): number =>
  point < 0x80
    ? point
    : point < 0x800
      ? 0xc0 | (point >> 6)
      : point < 0x10000
        ? 0xe0 | (point >> 12)
        : 0xf0 | (point >> 18);

/**
 * For each class, the bytes that start no character of another, as 32 bytes in the order that a SIMD lookup wants:
 * the byte `thhhllll` is bit `hhh` of byte `tllll`.
 */
export function byteSetsOf({ starts, classOfRange, classes }: Alphabet): Uint8Array {
  const owners: number[] = [];
  for (const [range, owner] of classOfRange.entries()) {
    const last = leadOf((starts[range + 1] ?? CODE_POINTS) - 1);
    for (let byte = leadOf(starts[range]); byte <= last; byte++)
      owners[byte] = (owners[byte] ?? owner) === owner ? owner : 0;
  }
  const bits = new Uint8Array(32 * classes.length);
  owners.forEach((owner, byte) => {
    bits[32 * owner + 16 * (byte >> 7) + (byte & 15)] |= 1 << ((byte >> 4) & 7);
  });
  return bits;
}
