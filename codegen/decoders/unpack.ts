import { BLOCK_ROWS, Lanes } from '../lanes/lanes.ts';
import type { Code } from '../wasm/code.ts';
import type { I32 } from '../wasm/int.ts';
import { loadBytesWidened, memory } from '../wasm/memory.ts';

export const largestCode = (width: number): bigint => (1n << BigInt(width)) - 1n;

/** The narrowest lanes in which every code of this width lies within the bytes that its lane picks up. */
export function unpackingShape(width: number): 16 | 32 | undefined {
  const starts = Array.from({ length: 8 }, (_, row) => (row * width) % 8);
  return ([16, 32] as const).find((bits) => Math.max(...starts) + width <= bits);
}

/**
 * Unpacks the block of codes at an address, in four instructions for each vector. For 5-bit codes `a`, `b`, `c`, …:
 *
 *     load       … eeeeeddd ddcccccb bbbbaaaaa      the bytes from the first code on
 *     swizzle    | ......bb bbbaaaaa |              each lane takes the bytes that hold its code; here, b's
 *     multiply   | bbbbbaaa aa000000 |              shifts each lane left by its own amount, dropping the later codes
 *     shift      | 00000000 000bbbbb |              the same amount for all lanes, dropping the earlier codes
 *
 * SIMD128 cannot shift lanes by different amounts, hence the multiplication.
 */
export function unpack(code: Code, address: I32, width: number, shape: 16 | 32): Lanes {
  if (width === shape) return Lanes.load(shape, address);
  if (width === 8) return new Lanes([loadBytesWidened(address), loadBytesWidened(address.add(8))]);
  return atLaneTops(code, address, width, shape).map((vector) => vector.shrU(shape - width));
}

/**
 * Unpacks codes that straddle too many bytes for that. Each is loaded and shifted down in a 64-bit lane of its own
 * vector, and shuffles bring the lanes together. 32-bit lanes get the low bits of wider codes.
 */
export function unpackWide(code: Code, address: I32, width: number, shape: 32 | 64): Lanes {
  const alone = (row: number) => memory.vec(64, address, (row * width) >> 3).value.shrU((row * width) % 8);
  const pairs = Lanes.of(64, (row) => alone(row).interleaved(alone(row + 1), 8));
  const mask = code.lanes(shape, [largestCode(Math.min(width, shape))]);
  return pairs.narrowed(shape).map((vector) => vector.and(mask));
}

/** The first three of `unpack`'s steps, for the block that lies so many blocks past the address. */
export function atLaneTops(code: Code, address: I32, width: number, shape: 16 | 32, block = 0): Lanes {
  const perVector = 128 / shape;
  return new Lanes(
    Array.from({ length: BLOCK_ROWS / perVector }, (_, vector) => {
      const firstBit = (block * BLOCK_ROWS + vector * perVector) * width;
      const { picks, factors } = patternFor(width, shape, firstBit % 8);
      const packed = memory.vec(shape, address, firstBit >> 3).value;
      return packed.swizzle(code.lanes(8, picks)).mul(code.lanes(shape, factors));
    }),
  );
}

const patterns = new Map<string, { picks: number[]; factors: number[] }>();

/** The operands of the swizzle and of the multiplication, for a vector whose first code starts at this bit of a byte. */
export function patternFor(width: number, shape: 16 | 32, firstBit: number) {
  const key = `${width}:${shape}:${firstBit}`;
  const known = patterns.get(key);
  if (known) return known;
  const starts = Array.from({ length: 128 / shape }, (_, lane) => firstBit + lane * width);
  const picks = starts.flatMap((start) =>
    Array.from({ length: shape / 8 }, (_, byte) => Math.min((start >> 3) + byte, 15)),
  );
  const pattern = { picks, factors: starts.map((start) => 2 ** (shape - width - (start % 8))) };
  patterns.set(key, pattern);
  return pattern;
}
