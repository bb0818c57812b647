import { MAX_NARROW_WIDTH } from '../../ir/formats/bits.ts';
import type { Kernel } from '../kernel.ts';
import { BLOCK_ROWS, Lanes } from '../lanes/lanes.ts';
import { type I32, i32, i64 } from '../wasm/int.ts';
import { loadFirstLane, loadIntoLane, memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';
import { patternFor } from './unpack.ts';

const PATTERN_BYTES = 64;

/** For each narrow width, the operands of `unpack`'s swizzle and multiplication, for both fours of eight codes. */
const PATTERNS = new Uint8Array((MAX_NARROW_WIDTH + 1) * PATTERN_BYTES);
for (let width = 1; width <= MAX_NARROW_WIDTH; width++) {
  for (const four of [0, 1]) {
    const { picks, factors } = patternFor(width, 32, (4 * four * width) % 8);
    PATTERNS.set([...picks, ...new Uint8Array(Uint32Array.from(factors).buffer)], width * PATTERN_BYTES + 32 * four);
  }
}

/** Writes a block's codes as 64-bit integers. Codes that are eight rows apart start at the same bit, and share a shift. */
export const unpackWideBlock = routine('unpack_wide_block', ['from', 'width', 'to'], (code, [from, width, to]) => {
  const mask = code.let('mask', Vec.splat(64, i64(1).shl(width.to(64)).sub(1)));
  const withEighth = (row: number): Vec => {
    const bit = code.let('bit', width.mul(row));
    const address = code.address('address', bit.shrU(3).add(from));
    const words = loadIntoLane(loadFirstLane(64, address), 1, address.add(width));
    return code.let('codes', words.shrU(bit.and(7)).and(mask));
  };
  for (const row of [0, 2, 4, 6]) {
    const [even, odd] = [withEighth(row), withEighth(row + 1)];
    code.store(memory.vec(64, to, 8 * row), even.shuffle(odd, [0, 2]));
    code.store(memory.vec(64, to, 8 * (row + 8)), even.shuffle(odd, [1, 3]));
  }
  return i32(0);
});

/** Unpacks the block of codes at an address, whose width is the same throughout the function but not compiled in. */
export function unpackAnyWidth(kernel: Kernel, address: I32, width: I32, shape: 32 | 64): Lanes {
  const { code } = kernel;
  const pattern = width.min(MAX_NARROW_WIDTH).mul(PATTERN_BYTES).add(kernel.bytes('patterns', PATTERNS));
  const operands = [0, 16, 32, 48].map((at) => kernel.invariant('pattern', memory.vec(32, pattern, at).value));
  const narrow = () =>
    Lanes.of(32, (row) => {
      const [picks, factors] = operands.slice((row % 8) / 2);
      const packed = memory.vec(32, address.add(kernel.invariant('offset', width.mul(row).shrU(3)))).value;
      return packed.swizzle(picks).mul(factors).shrU(i32(32).sub(width));
    }).widened(code, shape, 'u');
  const wide = () => {
    const buffer = kernel.once(unpackWideBlock, () => kernel.scratch('codes', 8 * BLOCK_ROWS));
    kernel.call(unpackWideBlock, address, width, buffer);
    return Lanes.load(64, buffer).narrowed(shape);
  };
  const codes = Array.from({ length: (BLOCK_ROWS * shape) / 128 }, () => code.declare('codes', code.lanes(shape, [0])));
  const take = (unpacked: () => Lanes) => () => {
    for (const [at, vector] of unpacked().vectors.entries()) codes[at].set(vector);
  };
  code.when(width.leU(MAX_NARROW_WIDTH), take(narrow), take(wide));
  return new Lanes(codes);
}
