import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';

/** What stands for a string of bits that are all clear, or all set. Any other value is the address of one. */
export const [NO_BITS, ALL_BITS] = [0, -1];

export const hasAddress = (string: I32): I32 => string.add(1).gtU(1);

/** For each nibble of marks, how far a string's next bits must move up to reach the places that are marked so. */
const distancesTo = (mark: 0 | 1): number[][] =>
  Array.from({ length: 16 }, (_, marks) =>
    [0, 1, 2, 3].filter((place) => ((marks >> place) & 1) === mark).map((place, rank) => place - rank),
  );

/** Where the bits of a nibble arrive in the step that moves them by 2, or in the later one that moves them by 1. */
const arrivals = (distances: readonly number[], step: number): number =>
  distances.reduce((bits, distance, rank) => bits | (distance & step ? 1 << (rank + (distance & -step)) : 0), 0);

const shifted = (code: Code, name: string, bytes: Vec, bits: number): Vec =>
  code.let(
    name,
    bytes
      .as(16)
      .shrU(bits)
      .as(8)
      .and(code.lanes(8, [15])),
  );

/** For each byte, the sum of those before it. */
function sumsBefore(code: Code, counts: Vec): Vec {
  const halves = [8, 16, 32].reduce((sums, bits) => code.let('sums', sums.add(sums.as(64).shl(bits))), counts);
  return halves.add(halves.swizzle(code.lanes(64, [-1n, 0x0707_0707_0707_0707n]))).sub(counts);
}

/** Sixteen bytes of marks, and how many places before them, and before each of them, are marked in one way. */
interface Places {
  readonly mark: 0 | 1;
  readonly nibbles: readonly Vec[];
  readonly used: I32;
  readonly before: Vec;
}

/**
 * Moves the next bits of a string to their places, and leaves anything in the others. It is x86's PDEP, which SIMD128
 * lacks, for 128 places at once:
 *
 * 1. each byte fetches the eight bits of the string that follow those of the bytes before it;
 * 2. its upper nibble gets the bits that the lower one leaves;
 * 3. within a nibble, bits move up by 2 and then by 1, where a table of the 16 cases says so.
 */
function deposit(code: Code, string: I32, { mark, nibbles: [low, high], used, before }: Places): Vec {
  const table = (entryFor: (distances: number[]) => number) => code.lanes(8, distancesTo(mark).map(entryFor));
  const starts = code.let('starts', before.add(Vec.splat(8, used.and(7))));
  const [source, picks] = [code.let('source', used.shrU(3).add(string)), shifted(code, 'picks', starts, 3)];
  const [first, second] = [0, 1].map((next) => code.let('bytes', memory.vec(8, source, next).value.swizzle(picks)));
  const powers = code.lanes(8, [128, 64, 32, 16, 8, 4, 2, 1]);
  const aligning = code.let('aligning', powers.swizzle(shifted(code, 'bit', starts, 0))).widened('u');
  const parting = code.let('parting', table(({ length }) => 16 >> length).swizzle(low)).widened('u');
  const [lower, upper] = [0, 1].map((half) => {
    const pairs = Array.from({ length: 16 }, (_, byte) => 8 * half + (byte >> 1) + 16 * (byte & 1));
    const eight = code.let('eight', first.shuffle(second, pairs).as(16).mul(aligning[half]).shrU(7));
    return eight.and(code.lanes(16, [0x0f])).or(eight.mul(parting[half]).and(code.lanes(16, [0xf0])));
  });
  return [2, 1].reduce((unmoved, step) => {
    const bits = code.let('bits', unmoved);
    const inHalf = (nibble: Vec, shift: number) => table((each) => arrivals(each, step) << shift).swizzle(nibble);
    return inHalf(low, 0).or(inHalf(high, 4)).choose(bits.as(16).shl(step).as(8), bits);
  }, lower.narrowedUnsigned(upper));
}

/** Writes `count` bits, each the next of one string where its mark is clear, and of another where it is set. */
export const mergeBits = routine(
  'merge_bits',
  ['marks', 'count', 'unmarked', 'marked', 'to'],
  (code, [marks, count, unmarked, marked, to]) => {
    const strings = [unmarked, marked];
    const placed = strings.map((string) => code.variable('placed', Vec.splat(8, string)));
    const ones = code.lanes(
      8,
      distancesTo(1).map(({ length }) => length),
    );
    const firstPlaces = code.lanes(
      8,
      Array.from({ length: 16 }, (_, byte) => 8 * byte),
    );
    const used = code.variable('used', i32(0));
    code.for('places', 0, code.let('bytes', count.add(7).shrU(3)), 16, (at) => {
      const address = code.let('address', at.add(marks));
      const bytes = code.let('marks', memory.vec(8, address).value);
      const nibbles = [0, 4].map((bits) => shifted(code, 'nibbles', bytes, bits));
      const counts = code.let('counts', ones.swizzle(nibbles[0]).add(ones.swizzle(nibbles[1])));
      const before = code.let('before', sumsBefore(code, counts));
      const sides: Places[] = [
        { mark: 0, nibbles, used: code.let('skipped', at.shl(3).sub(used)), before: firstPlaces.sub(before) },
        { mark: 1, nibbles, used, before },
      ];
      for (const places of sides) {
        const string = strings[places.mark];
        code.when(hasAddress(string), () => placed[places.mark].set(deposit(code, string, places)));
      }
      code.store(memory.vec(8, at.add(to)), bytes.choose(placed[1], placed[0]));
      for (const half of [0, 8]) used.set(used.add(memory.i64(address, half).value.popcount().to(32)));
    });
    return i32(0);
  },
);
