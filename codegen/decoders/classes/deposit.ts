import type { Code } from '../../wasm/code.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';

/** For each nibble of places, how far its first, second and further bits must move up to reach them. */
const DISTANCES = Array.from({ length: 16 }, (_, places) =>
  [0, 1, 2, 3].filter((place) => (places >> place) & 1).map((place, rank) => place - rank),
);

/** For each nibble of places, where bits arrive in the step that moves them by 2, or in the later one by 1. */
const arrivals = (step: 1 | 2): number[] =>
  DISTANCES.map((distances) =>
    distances.reduce((bits, distance, rank) => bits | (distance & step ? 1 << (rank + (distance & -step)) : 0), 0),
  );

/** For each byte, the sum of those before it. */
function sumsBefore(code: Code, counts: Vec): Vec {
  const halves = [8, 16, 32].reduce((sums, bits) => code.let('sums', sums.add(sums.as(64).shl(bits))), counts);
  return halves.add(halves.swizzle(code.lanes(64, [-1n, 0x0707_0707_0707_0707n]))).sub(counts);
}

/**
 * Scatters a string of bits to the places whose marks, once they are xored with `flip`, are set, and ors them into `to`.
 * It is x86's PDEP, which SIMD128 lacks, for 128 places a round:
 *
 * 1. each byte of places counts the places before it, and so fetches the next eight bits of the string;
 * 2. its upper nibble gets the bits that the lower one leaves;
 * 3. within a nibble, bits move up by 2 and then by 1, where a table of the 16 cases says so.
 */
export const depositBits = routine(
  'deposit_bits',
  ['bits', 'marks', 'flip', 'count', 'to'],
  (code, [bits, marks, flip, count, to]) => {
    const table = (entries: readonly number[]) => code.lanes(8, entries);
    const flipped = code.let('flipped', Vec.splat(8, flip));
    const used = code.variable('used', i32(0));
    code.for('places', 0, code.let('bytes', count.add(7).shrU(3)), 16, (at) => {
      const places = code.let('places', memory.vec(8, at.add(marks)).value.xor(flipped));
      const [low, high] = [places, places.as(16).shrU(4).as(8)].map((each) =>
        code.let('nibbles', each.and(table([15]))),
      );
      const ones = table(DISTANCES.map(({ length }) => length));
      const counts = code.let('counts', ones.swizzle(low).add(ones.swizzle(high)));
      const starts = code.let('starts', sumsBefore(code, counts).add(Vec.splat(8, used.and(7))));

      const source = code.let('source', used.shrU(3).add(bits));
      const picks = code.let(
        'picks',
        starts
          .as(16)
          .shrU(3)
          .as(8)
          .and(table([15])),
      );
      const [first, second] = [0, 1].map((next) => code.let('bytes', memory.vec(8, source, next).value.swizzle(picks)));
      const aligning = code.let('aligning', table([128, 64, 32, 16, 8, 4, 2, 1]).swizzle(starts.and(table([15]))));
      const parting = code.let('parting', table(DISTANCES.map(({ length }) => 16 >> length)).swizzle(low));
      const [lower, upper] = [0, 1].map((half) => {
        const pairs = first.shuffle(
          second,
          Array.from({ length: 16 }, (_, byte) => 8 * half + (byte >> 1) + 16 * (byte & 1)),
        );
        const eight = code.let('eight', pairs.as(16).mul(aligning.widened('u')[half]).shrU(7));
        const parted = eight.mul(parting.widened('u')[half]).and(code.lanes(16, [0xf0]));
        return eight.and(code.lanes(16, [0x0f])).or(parted);
      });

      let moved = code.let('moved', lower.narrowedUnsigned(upper));
      for (const step of [2, 1] as const) {
        const arriving = table(arrivals(step));
        const mask = arriving.swizzle(low).or(arriving.swizzle(high).as(16).shl(4));
        moved = code.let('moved', mask.choose(moved.as(16).shl(step).as(8), moved));
      }
      const out = memory.vec(8, code.let('out', at.add(to)));
      code.store(out, out.value.or(moved.and(places)));
      for (const half of [0, 8]) {
        const word = memory.i64(at.add(marks), half).value.xor(flip.to(64));
        used.set(used.add(word.popcount().to(32)));
      }
    });
    return i32(0);
  },
);
