import { CLASS_STRIDE_ROWS, MAX_LISTED_CLASSES } from '../../../ir/formats/frequency-classes.ts';
import { Lanes } from '../../lanes/lanes.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { ALL_BITS, hasAddress, mergeBits, NO_BITS } from './merge-bits.ts';
import { type ClassCodes, eachClass, headerField, laneTops, MAX_TWO_BYTE_WIDTH } from './stride.ts';

// A range test decodes nothing. Each class tests its own codes against its own bounds, and only the outcomes, a bit
// for each row, are merged. A class that lies wholly inside or outside the range is not even read.

/** Only some rows of a class pass, so that its outcomes need a test and an address. */
const SOME_BITS = 1;

/** A class's bounds: which of its rows pass, its first code that does, and how many do. */
const BOUNDS = { passing: 0, first: 4, codes: 8, size: 12 };

export const BOUNDS_BYTES = BOUNDS.size * (MAX_LISTED_CLASSES + 1);

/** A bit for each row of a stride, with room for loops that run on to the end of their round. */
const BITMAP_BYTES = CLASS_STRIDE_ROWS / 8 + 48;

/** Three bitmaps, which are used as the arrays of `readClasses` are. */
export const TESTING_BYTES = 3 * BITMAP_BYTES;

const boundOf = (bounds: I32, rank: I32, name: keyof typeof BOUNDS) =>
  memory.i32(rank.mul(BOUNDS.size).add(bounds), BOUNDS[name]);

/** Moves a range of values, which is not empty, to the codes of each class. */
export const boundClasses = routine(
  'bound_classes',
  ['header', 'min', 'max', 'bounds'],
  (code, [header, min, max, bounds]) => {
    const put = (rank: I32, first: I32, codes: I32, hasNone: I32, hasAll: I32) => {
      code.store(
        boundOf(bounds, rank, 'passing'),
        select(hasNone, i32(NO_BITS), select(hasAll, i32(ALL_BITS), i32(SOME_BITS))),
      );
      code.store(boundOf(bounds, rank, 'first'), first);
      code.store(boundOf(bounds, rank, 'codes'), codes);
    };
    const listed = code.let('listed', headerField(header, 'listed'));
    const unlisted = code.variable('unlisted', max.sub(min).add(1));
    code.for('class', 0, listed, 1, (rank) => {
      const size = code.let('size', i32(1).shl(headerField(header, 'widths', rank)));
      const dictionary = code.let('dictionary', headerField(header, 'dictionaries', rank).add(header));
      const [below, within] = [code.variable('below', i32(0)), code.variable('within', i32(0))];
      code.for('entry', 0, size, 1, (entry) => {
        const value = code.let('value', memory.u16(entry.shl(1).add(dictionary)).value);
        below.set(below.add(value.ltU(min)));
        within.set(within.add(value.sub(min).leU(max.sub(min))));
      });
      put(rank, below, within, within.not(), within.eq(size));
      unlisted.set(unlisted.sub(within));
    });
    const [least, greatest] = [headerField(header, 'least'), headerField(header, 'greatest')];
    const first = code.let('first', min.max(least));
    const codes = code.let('codes', max.min(greatest).sub(first).add(1));
    put(listed, first, codes, codes.le(0).or(unlisted.not()), codes.gt(greatest.sub(least)));
    return i32(0);
  },
);

/** Writes a bit for each code of a class. As in `keepByLaneTops`, the bounds move up to meet the codes. */
function testCodes(code: Code, [bounds, unpacking]: readonly I32[], codes: ClassCodes, bytes: 2 | 3, to: I32): void {
  const next = laneTops(code, unpacking, codes, bytes);
  const raised = (name: 'first' | 'codes') => boundOf(bounds, codes.rank, name).value.shl(i32(16).sub(codes.width));
  const bias = code.let('bias', Vec.splat(16, i32(0x8000).sub(raised('first'))));
  const limit = code.let('limit', Vec.splat(16, raised('codes').sub(0x8000)));
  const passing = () => new Lanes([next(), next()].map((tops) => tops.add(bias).lt(limit))).bits();
  code.for('tested', to, code.let('end', codes.count.add(7).shrU(3).add(to)), 4, (place) => {
    for (const offset of [0, 2]) code.store(memory.u16(place, offset), passing());
  });
}

/** Writes the outcomes for a stride at the start of `TESTING_BYTES` of working memory. */
export const testClasses = routine(
  'test_classes',
  ['header', 'stride', 'bitmaps', 'bounds', 'unpacking'],
  (code, [header, stride, bitmaps, bounds, unpacking], module) => {
    const bitmapFor = (rank: I32): I32 => code.address('bitmap', rank.and(1).mul(BITMAP_BYTES).add(bitmaps));
    const passingIn = (rank: I32): I32 => boundOf(bounds, rank, 'passing').value;
    const later = code.variable('later', passingIn(headerField(header, 'listed')));
    eachClass(code, [header, stride], {
      last(codes) {
        code.when(hasAddress(later), () => {
          later.set(bitmapFor(codes.rank));
          const tested = (bytes: 2 | 3) => () => testCodes(code, [bounds, unpacking], codes, bytes, later);
          code.when(codes.width.leU(MAX_TWO_BYTE_WIDTH), tested(2), tested(3));
        });
      },
      listed(codes) {
        const own = code.variable('own', passingIn(codes.rank));
        code.when(hasAddress(own), () => {
          own.set(bitmaps.add(2 * BITMAP_BYTES));
          testCodes(code, [bounds, unpacking], codes, 2, own);
        });
        code.when(own.ne(later), () => {
          const to = bitmapFor(codes.rank);
          module.call(code, mergeBits, codes.marks, codes.reach, own, later, to);
          later.set(to);
        });
      },
    });
    code.when(hasAddress(later).not(), () => {
      for (let at = 0; at < CLASS_STRIDE_ROWS / 8; at += 16)
        code.store(memory.vec(8, bitmaps, at), Vec.splat(8, later));
    });
    return i32(0);
  },
);
