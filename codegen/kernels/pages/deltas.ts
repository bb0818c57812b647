import { DAMAGED } from '../../../storage/kernels/page-outcomes.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { bitsAt, lesserU, lowBits, PageCursor } from './hybrid.ts';

/** Far more than any writer puts in a block, and few enough to count its bits in a word. */
const MAX_BLOCK_VALUES = 2 ** 24;

const unzigzag = (value: I64): I64 => value.shrU(1).xor(i64(0).sub(value.and(1)));

/**
 * Decodes DELTA_BINARY_PACKED to integers of 4 or 8 bytes, and returns how many bytes it has read, or `DAMAGED`.
 *
 *     │ values a block │ miniblocks a block │ count │ first value │ block │ block │ …
 *     block: │ least step │ a width for each miniblock │ each miniblock's steps above the least, bit-packed │
 */
const readDeltas = (bits: 32 | 64) =>
  routine(`read_deltas${bits}`, ['from', 'end', 'count', 'out'], (code, [from, end, count, out]) => {
    const cursor = new PageCursor(code, from, end);
    const [blockValues, miniblocks, total] = ['blockValues', 'miniblocks', 'total'].map((name) => cursor.varint(name));
    const value = code.variable('value', unzigzag(cursor.varint('first')));
    const isSound = blockValues.leU(MAX_BLOCK_VALUES).and(miniblocks.sub(1).ltU(blockValues.shrU(3)));
    code.when(isSound.and(total.eq(count.to(64))).not(), () => code.return(i32(DAMAGED)));
    const [parts, length] = [miniblocks, blockValues.divU(miniblocks)].map((each) => code.let('size', each.to(32)));
    const next = code.variable('next', out);
    const put = () => {
      code.store(((bits === 32 ? memory.i32 : memory.i64) as typeof memory.i32)(next), value.to(bits) as I32);
      next.set(next.add(bits / 8));
    };
    put();
    const left = code.variable('left', count.sub(1));
    code.while('each_block', left.gt(0), () => {
      const least = code.let('least', unzigzag(cursor.varint('least')));
      cursor.need(parts);
      const widthAt = code.variable('widthAt', cursor.at);
      cursor.skip(parts);
      const widthsEnd = code.let('widthsEnd', cursor.at);
      code.while('each_miniblock', widthAt.ltU(widthsEnd).and(left.gt(0)), () => {
        const width = code.let('width', memory.u8(widthAt).value);
        const taken = code.let('taken', lesserU(length, left));
        code.when(width.gtU(64), () => code.return(i32(DAMAGED)));
        cursor.need(taken.mul(width).add(7).shrU(3));
        const mask = code.let('mask', select(width.eq(64), i64(-1), lowBits(width)));
        const steps = (stepAt: (bit: I32) => I64) => () =>
          code.for('step', 0, taken, 1, (i) => {
            value.set(value.add(least).add(stepAt(code.let('bit', i.mul(width))).and(mask)));
            put();
          });
        const narrow = (bit: I32) => bitsAt(cursor.at, bit);
        const wide = (bit: I32) =>
          narrow(bit)
            .and(0xffffffffn)
            .or(narrow(bit.add(32)).shl(32));
        code.when(width.leU(i32(57)), steps(narrow), steps(wide));
        cursor.skip(lesserU(length.mul(width).shrU(3), cursor.left));
        left.set(left.sub(taken));
        widthAt.set(widthAt.add(1));
      });
    });
    return cursor.at.sub(from);
  });

export const DELTA_KERNELS = [readDeltas(32), readDeltas(64)];
