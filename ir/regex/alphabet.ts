import { type CharacterSet, CODE_POINTS } from './character-sets.ts';
import { NeedsBacktracking } from './parse.ts';

/**
 * Characters that a pattern cannot tell apart form a class. The automaton reads classes, so `\w` is one instruction
 * however many ranges Unicode gives it. Class 0 is what stands beyond the ends of a text.
 */
export interface Alphabet {
  /** The first code point of each range of characters, in order. */
  readonly starts: Int32Array;
  readonly classOfRange: Uint16Array;
  /** For each class, the numbers of the sets in which it lies. */
  readonly classes: readonly ReadonlySet<number>[];
}

/** Bounds the time that this takes, and keeps the number of a class within 16 bits. */
const MAX_CELLS = 2 ** 24;

export function alphabetOf(sets: readonly CharacterSet[]): Alphabet {
  if (sets.length ** 2 > MAX_CELLS) throw new NeedsBacktracking();
  const starts = startsOf(sets);
  if (starts.length * sets.length > MAX_CELLS || starts.length > 0xffff) throw new NeedsBacktracking();
  // Each set splits the parts that it meets. A new part remembers the one that it came from, and the set.
  const partOfRange = new Int32Array(starts.length);
  const origins: [part: number, set: number][] = [[0, 0]];
  for (const [number, set] of sets.entries()) {
    const split = new Map<number, number>();
    for (let at = 0, range = 0; at < set.length; at += 2) {
      while (starts[range] < set[at]) range++;
      for (; starts[range] < set[at + 1]; range++) {
        const part = partOfRange[range];
        if (!split.has(part)) split.set(part, origins.push([part, number]) - 1);
        partOfRange[range] = split.get(part) ?? 0;
      }
    }
  }
  const classes = [new Set<number>()];
  const classOfPart = new Uint16Array(origins.length);
  const classOfRange = new Uint16Array(starts.length);
  for (let range = 0; range < starts.length; range++) {
    const last = partOfRange[range];
    if (classOfPart[last] === 0) {
      const within = new Set<number>();
      for (let part = last; part > 0; part = origins[part][0]) within.add(origins[part][1]);
      classOfPart[last] = classes.push(within) - 1;
    }
    classOfRange[range] = classOfPart[last];
  }
  return { starts, classOfRange, classes };
}

function startsOf(sets: readonly CharacterSet[]): Int32Array {
  const points = new Int32Array([0].concat(...sets)).sort();
  let count = 1;
  for (let at = 1; points[at] < CODE_POINTS; at++) if (points[at] > points[count - 1]) points[count++] = points[at];
  return points.subarray(0, count);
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
  for (let range = 0; range < starts.length; range++) {
    const owner = classOfRange[range];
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
