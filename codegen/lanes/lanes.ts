import { contains, INT16, INT32, type Range } from '../../ir/range.ts';
import type { Kernel } from '../kernel.ts';
import type { Code } from '../wasm/code.ts';
import type { F64 } from '../wasm/float.ts';
import { type I32, Int } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { bitsOf, type LaneShape, Vec } from '../wasm/vec.ts';

/** SIMD code takes this many rows at a time, so that a truth value for each of them makes 16 bits. */
export const BLOCK_ROWS = 16;

export type ExactShape = 16 | 32 | 64;

/** The narrowest signed lanes that hold a range, which must lie within 64 bits. */
export const shapeFor = (range: Range): ExactShape => (contains(INT16, range) ? 16 : contains(INT32, range) ? 32 : 64);

const vectorsFor = <T>(shape: LaneShape, make: (index: number) => T): T[] =>
  Array.from({ length: (BLOCK_ROWS * bitsOf(shape)) / 128 }, (_, index) => make(index));

/** One value for each row of a block: two vectors of 16-bit lanes, four of 32-bit lanes, or eight of 64-bit lanes. */
export class Lanes {
  readonly vectors: readonly Vec[];

  constructor(vectors: readonly Vec[]) {
    this.vectors = vectors;
  }

  /** Makes each vector in turn, given the place of its first row in the block. */
  static of(shape: LaneShape, make: (firstRow: number) => Vec): Lanes {
    return new Lanes(vectorsFor(shape, (index) => make((index * 128) / bitsOf(shape))));
  }

  static load(shape: LaneShape, address: I32): Lanes {
    return new Lanes(vectorsFor(shape, (index) => memory.vec(shape, address, 16 * index).value));
  }

  /** A value that is the same throughout the function, in every lane. */
  static splat(kernel: Kernel, name: string, shape: LaneShape, value: Int | F64): Lanes {
    const scalar = value instanceof Int ? value.to(shape === 64 ? 64 : 32) : value;
    const vector = kernel.invariant(`${name}.lanes`, Vec.splat(shape, scalar));
    return new Lanes(vectorsFor(shape, () => vector));
  }

  /** All ones in the lane of each row whose bit is set. */
  static fromBits(code: Code, bits: I32, shape: ExactShape): Lanes {
    const spread = code.let('spread', Vec.splat(16, bits));
    const perVector = 128 / shape;
    return new Lanes(
      vectorsFor(shape, (index) => {
        const rowBits = Array.from({ length: 8 }, (_, at) => 1 << (index * perVector + Math.floor((at * 16) / shape)));
        return spread.and(code.lanes(16, rowBits)).eq(code.lanes(16, rowBits)).as(shape);
      }),
    );
  }

  get shape(): LaneShape {
    return this.vectors[0].shape;
  }

  map(transform: (vector: Vec) => Vec): Lanes {
    return new Lanes(this.vectors.map(transform));
  }

  zip(other: Lanes, combine: (a: Vec, b: Vec) => Vec): Lanes {
    return new Lanes(this.vectors.map((vector, at) => combine(vector, other.vectors[at])));
  }

  pinned(code: Code, name: string): Lanes {
    return this.map((vector) => code.let(name, vector));
  }

  store(code: Code, address: I32): void {
    for (const [at, vector] of this.vectors.entries()) code.store(memory.vec(this.shape, address, 16 * at), vector);
  }

  /** The same values in lanes of at least this many bits. */
  widened(code: Code, bits: number, sign: 's' | 'u' = 's'): Lanes {
    if (bitsOf(this.shape) >= bits) return this;
    return new Lanes(this.pinned(code, 'narrow').vectors.flatMap((each) => each.widened(sign))).widened(
      code,
      bits,
      sign,
    );
  }

  /** The same values in lanes of at most this many bits, which must hold them. */
  narrowed(bits: number): Lanes {
    if (bitsOf(this.shape) <= bits) return this;
    const pairs = this.vectors.flatMap((vector, at, all) => (at % 2 === 0 ? [vector.narrowed(all[at + 1])] : []));
    return new Lanes(pairs).narrowed(bits);
  }

  /** For the outcome of a comparison: a bit for each row. */
  bits(): I32 {
    return this.narrowed(8).vectors[0].bitmask();
  }
}
