import { countOnes } from '../../../ir/formats/bits.ts';
import { CLASS_STRIDE_ROWS } from '../../../ir/formats/frequency-classes.ts';
import { loadEachLane } from '../../lanes/gather.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import type { Vec } from '../../wasm/vec.ts';
import { type ClassCodes, eachClass, type ListedClass, laneTops, MAX_TWO_BYTE_WIDTH } from './stride.ts';

/** An array of a stride's values, 16 bits each, with room for loops that run on to the end of their round. */
const ARRAY_BYTES = 2 * (CLASS_STRIDE_ROWS + 64);

/** The values end up in the first array. Merges go to and fro between it and the second, and a class waits in the third. */
export const READING_BYTES = 3 * ARRAY_BYTES;

/**
 * For each byte of marks, the swizzle that spreads the next values of the later classes to the marked lanes. With its top
 * bits flipped, it spreads those of the class itself to the others.
 */
export const MERGING = new Uint16Array(256 * 8).map((_, at) => {
  const [marks, lane] = [at >> 3, at & 7];
  const marked = countOnes(marks & ((1 << lane) - 1));
  return (marks >> lane) & 1 ? 0x0100 + 0x0202 * marked : 0x8180 + 0x0202 * (lane - marked);
});

/** Stores `count` values, and some more, eight from each call of `next`. */
function fill(code: Code, name: string, to: I32, count: I32, vectors: number, next: () => Vec): void {
  code.for(name, to, code.let('end', count.shl(1).add(to)), 16 * vectors, (place) => {
    for (let at = 0; at < vectors; at++) code.store(memory.vec(16, place, 16 * at), next());
  });
}

function unpack(code: Code, unpacking: I32, codes: ClassCodes, bytes: 2 | 3, to: I32, decode = (eight: Vec) => eight) {
  const next = laneTops(code, unpacking, codes, bytes);
  const spare = code.let('spare', i32(16).sub(codes.width));
  fill(code, 'unpacked', to, codes.count, 2, () => decode(next().shrU(spare)));
}

/** A dictionary of up to 16 entries lies in two vectors, where a swizzle looks up eight codes. Larger ones are gathered. */
function lookUp(code: Code, unpacking: I32, own: ListedClass, to: I32): void {
  const { count, width, dictionary } = own;
  const inVectors = (vectors: number) => () => {
    const [low, high] = [0, 16].map((offset) => code.let('entries', memory.vec(16, dictionary, offset).value));
    unpack(code, unpacking, own, 2, to, (codes) => {
      const picks = code.let('picks', codes.mul(code.lanes(16, [0x0202])).add(code.lanes(16, [0x0100])));
      return vectors === 1 ? low.swizzle(picks) : low.swizzle(picks).or(high.swizzle(picks.xor(code.lanes(8, [16]))));
    });
  };
  const repeated = () => {
    const value = code.let('value', memory.vec(16, dictionary).value.swizzle(code.lanes(16, [0x0100])));
    fill(code, 'repeated', to, count, 4, () => value);
  };
  const byLoads = () => {
    unpack(code, unpacking, own, 2, to);
    code.for('looked_up', to, code.let('end', count.shl(1).add(to)), 16, (place) => {
      const entryOf = (lane: number) =>
        memory
          .u16(place, 2 * lane)
          .value.shl(1)
          .add(dictionary);
      code.store(memory.vec(16, place), loadEachLane(16, entryOf));
    });
  };
  code.when(width.gtU(4), byLoads, () =>
    code.when(width.eq(4), inVectors(2), () => code.when(width, inVectors(1), repeated)),
  );
}

/** Puts the values of a class between those of the later ones, as the marks say. */
function merge(code: Code, merging: I32, { marks, reach }: ListedClass, [own, later, to]: readonly I32[]): void {
  const [nextMarks, nextOwn, nextLater] = [marks, own, later].map((start) => code.variable('next', start));
  code.for('merged', to, code.let('end', reach.shl(1).add(to)), 64, (place) => {
    for (let byte = 0; byte < 4; byte++) {
      const eight = code.let('marks', memory.u8(nextMarks, byte).value);
      const picks = code.let('picks', memory.vec(16, eight.shl(4).add(merging)).value);
      const unmarked = memory.vec(16, nextOwn, 16 * byte).value.swizzle(picks.xor(code.lanes(8, [0x80])));
      code.store(memory.vec(16, place, 16 * byte), memory.vec(16, nextLater).value.swizzle(picks).or(unmarked));
      const taken = code.let('taken', eight.popcount().shl(1));
      nextLater.set(nextLater.add(taken));
      nextOwn.set(nextOwn.sub(taken));
    }
    nextOwn.set(nextOwn.add(64));
    nextMarks.set(nextMarks.add(4));
  });
}

/** Decodes a stride to 16-bit values at the start of `READING_BYTES` of working memory. */
export const readClasses = routine(
  'read_classes',
  ['header', 'stride', 'arrays', 'unpacking', 'merging'],
  (code, [header, stride, arrays, unpacking, merging]) => {
    const arrayFor = (rank: I32): I32 => code.address('array', rank.and(1).mul(ARRAY_BYTES).add(arrays));
    eachClass(code, [header, stride], {
      last(codes) {
        const unpacked = (bytes: 2 | 3) => () => unpack(code, unpacking, codes, bytes, arrayFor(codes.rank));
        code.when(codes.width.leU(MAX_TWO_BYTE_WIDTH), unpacked(2), unpacked(3));
      },
      listed(codes) {
        const own = code.address('own', arrays.add(2 * ARRAY_BYTES));
        lookUp(code, unpacking, codes, own);
        merge(code, merging, codes, [own, arrayFor(codes.rank.add(1)), arrayFor(codes.rank)]);
      },
    });
    return i32(0);
  },
);
