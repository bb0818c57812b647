import type { Code } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { Vec } from '../../wasm/vec.ts';

// Each of 64 rows is marked in one of up to 256 words, and wants that word's position. Bit `b` of all the rows' positions
// is the union of the words whose own position has that bit: a *bit plane*. Eight planes, transposed, are a byte a row.
//
//     word 0   0 1 0 0
//     word 1   0 0 0 1      plane 0 = word 1 | word 3   1 0 0 1
//     word 2   0 0 1 0      plane 1 = word 2 | word 3   1 0 1 0
//     word 3   1 0 0 0      positions                   3 0 2 1

/** Words are read so many at a time, which settles the lower four bits of their positions. */
const GROUP_WORDS = 16;

const unionOf = (vectors: readonly Vec[]): Vec => vectors.reduce((union, vector) => union.or(vector));

/** The eight planes. Each is the union of its two lanes, which gather the even words and the odd ones. */
function bitPlanes(code: Code, words: I32, count: I32): Vec[] {
  const [all, ...planes] = Array.from({ length: 8 }, () => code.variable('plane', code.lanes(64, [0])));

  function addGroup(first: I32, own: (pair: Vec, place: number) => Vec): void {
    const address = code.address('group', first.shl(3).add(words));
    // Halving the vectors leaves one bit fewer of their positions.
    function unite(place: number, bit: number): Vec {
      if (bit === 0) return code.let('pair', own(memory.vec(64, address, 8 * place).value, place));
      const [lower, upper] = [unite(place, bit - 1), unite(place + 2 ** bit, bit - 1)];
      planes[bit - 1].set(planes[bit - 1].or(upper));
      return code.let('union', lower.or(upper));
    }
    const union = unite(0, 3);
    all.set(all.or(union));
    const position = code.let('position', Vec.splat(32, first));
    for (let bit = 4; bit < 8; bit++)
      planes[bit - 1].set(planes[bit - 1].or(union.and(position.shl(31 - bit).shr(31))));
  }

  const last = code.let('last', count.sub(1).and(-GROUP_WORDS));
  code.for('group', 0, last, GROUP_WORDS, (first) => addGroup(first, (pair) => pair));
  // The last group may reach into the words of the next rows.
  const left = code.let('left', Vec.splat(32, count.sub(last)));
  addGroup(last, (pair, place) => pair.and(code.lanes(32, [place, place, place + 1, place + 1]).lt(left)));
  return [all.and(code.lanes(64, [0, -1])), ...planes];
}

/** For each distance, the bits of a byte whose number lacks it. */
const LOWER_BITS = { 1: 0x55, 2: 0x33, 4: 0x0f };

/** One step of a transposition: in each byte, `low`'s upper groups of so many bits change places with `high`'s lower ones. */
function exchanged(code: Code, low: Vec, high: Vec, distance: 1 | 2 | 4): Vec[] {
  const lower = code.lanes(8, [LOWER_BITS[distance]]);
  const differing = code.let('differing', low.shrU(distance).xor(high).and(lower));
  return [low.xor(differing.shl(distance)), high.xor(differing)].map((bits) => code.let('bits', bits));
}

/** The first lanes of two vectors, and their second lanes. */
const byLane = (code: Code, a: Vec, b: Vec): Vec[] =>
  [0, 1].map((lane) => code.let('lanes', a.shuffle(b, [lane, lane + 2])));

function byPlanes(code: Code, words: I32, count: I32): Vec[] {
  const planes = bitPlanes(code, words, count).map((plane) => code.let('plane', plane));
  // The digits in a name are the planes in the vector's lanes, and in the end the rows of each eight.
  const [p04, p15, p26, p37] = [0, 1, 2, 3].map((bit) =>
    code.let('planes', unionOf(byLane(code, planes[bit], planes[bit + 4]))),
  );
  const [[q04, q15], [q26, q37]] = [exchanged(code, p04, p15, 1), exchanged(code, p26, p37, 1)];
  const [[r04, r26], [r15, r37]] = [exchanged(code, q04, q26, 2), exchanged(code, q15, q37, 2)];
  const [[r01, r45], [r23, r67]] = [byLane(code, r04, r15), byLane(code, r26, r37)];
  const [[s01, s45], [s23, s67]] = [exchanged(code, r01, r45, 4), exchanged(code, r23, r67, 4)];
  return [s01, s23, s45, s67];
}

/** Each word is spread to a byte a row, which takes the word's position. */
function bySpreading(code: Code, words: I32, count: I32): Vec[] {
  const quarters = [0, 1, 2, 3].map(() => code.variable('positions', code.lanes(8, [0])));
  code.for('word', 1, count, 1, (word) => {
    const marks = code.let('marks', Vec.splat(64, memory.i64(word.shl(3).add(words)).value).as(8));
    const position = code.let('position', Vec.splat(8, word));
    for (const [at, quarter] of quarters.entries()) {
      const bits = code.lanes(
        64,
        [0n, 1n].map((lane) => 0x0101_0101_0101_0101n << (BigInt(2 * at) + lane)),
      );
      quarter.set(quarter.or(marks.and(bits).eq(bits).and(position)));
    }
  });
  return quarters;
}

/** Up to so many words, spreading each takes fewer instructions than a group of planes and their transposition. */
const MAX_SPREAD_WORDS = 6;

/** Writes, for each of 64 rows, the position of the word that marks it, or 0. Row `8a + b` has byte `8b + a`. */
export function findMarkingWords(code: Code, words: I32, count: I32, to: I32): void {
  const writing = (find: typeof byPlanes) => () => {
    for (const [at, vector] of find(code, words, count).entries()) code.store(memory.vec(8, to, 16 * at), vector);
  };
  code.when(count.leU(MAX_SPREAD_WORDS), writing(bySpreading), writing(byPlanes));
}
