import type binaryen from 'binaryen';
import { F64 } from './float.ts';
import { type I32, Int, i32 } from './int.ts';
import { type ExpressionFactory, WasmValue } from './value.ts';

export type IntShape = 8 | 16 | 32 | 64;
/** The kind of a vector's lanes: integers of that many bits, or doubles. */
export type LaneShape = IntShape | 'f64';

export const bitsOf = (shape: LaneShape): IntShape => (shape === 'f64' ? 64 : shape);

const PREFIX = { 8: 'i8x16', 16: 'i16x8', 32: 'i32x4', 64: 'i64x2', f64: 'f64x2' } as const;

type Instructions = Record<string, (...operands: binaryen.ExpressionRef[]) => binaryen.ExpressionRef>;

/** The instruction `<shape>.<name>`. Which names a shape has is checked when the tests validate each module. */
function instruction(shape: LaneShape, name: string, operands: readonly (WasmValue | number)[]): ExpressionFactory {
  return (m) => {
    const built = operands.map((operand) => (typeof operand === 'number' ? operand : operand.build(m)));
    return (m[PREFIX[shape]] as object as Instructions)[name](...built);
  };
}

/** 128 bits, read as lanes of one shape. Comparisons are signed, and give all ones in each lane where they hold. */
export class Vec extends WasmValue {
  readonly shape: LaneShape;

  constructor(shape: LaneShape, build: ExpressionFactory) {
    super('v128', build);
    this.shape = shape;
  }

  static splat(shape: LaneShape, value: Int | F64): Vec {
    return new Vec(shape, instruction(shape, 'splat', [value]));
  }

  /** A constant from its lanes, repeated to fill the vector. */
  static constant(shape: IntShape, lanes: readonly (number | bigint)[]): Vec {
    return new Vec(shape, (m) => {
      const array =
        shape === 64 ? new BigInt64Array(2) : new { 8: Int8Array, 16: Int16Array, 32: Int32Array }[shape](128 / shape);
      for (let at = 0; at < array.length; at++) array[at] = (shape === 64 ? BigInt : Number)(lanes[at % lanes.length]);
      return m.v128.const(new Uint8Array(array.buffer));
    });
  }

  like(build: ExpressionFactory): this {
    return new Vec(this.shape, build) as this;
  }

  /** The same bits, read as other lanes. */
  as(shape: LaneShape): Vec {
    return new Vec(shape, this.build);
  }

  private lanewise(name: string, ...others: WasmValue[]): Vec {
    return new Vec(this.shape, instruction(this.shape, name, [this, ...others]));
  }

  private signed(name: string): string {
    return this.shape === 'f64' ? name : `${name}_s`;
  }

  private bitwise(name: 'and' | 'or' | 'xor' | 'andnot', other: Vec): Vec {
    return this.like((m) => m.v128[name](this.build(m), other.build(m)));
  }

  add(other: Vec): Vec {
    return this.lanewise('add', other);
  }
  sub(other: Vec): Vec {
    return this.lanewise('sub', other);
  }
  /** Stops at zero. */
  subSaturatedU(other: Vec): Vec {
    return this.lanewise('sub_saturate_u', other);
  }
  mul(other: Vec): Vec {
    return this.lanewise('mul', other);
  }
  div(other: Vec): Vec {
    return this.lanewise('div', other);
  }
  eq(other: Vec): Vec {
    return this.lanewise('eq', other);
  }
  lt(other: Vec): Vec {
    return this.lanewise(this.signed('lt'), other);
  }
  le(other: Vec): Vec {
    return this.lanewise(this.signed('le'), other);
  }
  shrU(bits: number | I32): Vec {
    if (bits === 0) return this;
    return this.lanewise('shr_u', typeof bits === 'number' ? i32(bits) : bits);
  }
  shr(bits: number): Vec {
    return this.lanewise('shr_s', i32(bits));
  }
  shl(bits: number): Vec {
    return this.lanewise('shl', i32(bits));
  }
  and(other: Vec): Vec {
    return this.bitwise('and', other);
  }
  or(other: Vec): Vec {
    return this.bitwise('or', other);
  }
  xor(other: Vec): Vec {
    return this.bitwise('xor', other);
  }
  andNot(other: Vec): Vec {
    return this.bitwise('andnot', other);
  }

  /** With this as a mask: `ifSet` where it has ones, else `ifClear`. */
  choose(ifSet: Vec, ifClear: Vec): Vec {
    return ifSet.like((m) => m.v128.bitselect(ifSet.build(m), ifClear.build(m), this.build(m)));
  }

  min(other: Vec): Vec {
    return this.shape === 64
      ? this.lt(other).choose(this, other)
      : this.lanewise(this.shape === 'f64' ? 'pmin' : 'min_s', other);
  }
  max(other: Vec): Vec {
    return this.shape === 64
      ? this.lt(other).choose(other, this)
      : this.lanewise(this.shape === 'f64' ? 'pmax' : 'max_s', other);
  }

  minU(other: Vec): Vec {
    return this.lanewise('min_u', other);
  }

  /** Byte `i` becomes byte `indexes[i]`, or 0 if that is 16 or more. */
  swizzle(indexes: Vec): Vec {
    return this.like(instruction(8, 'swizzle', [this, indexes]));
  }

  /** Lane `i` becomes lane `picks[i]`, counting on into those of `other`. */
  shuffle(other: Vec, picks: readonly number[]): Vec {
    const bytes = 16 / picks.length;
    const indexes = picks.flatMap((lane) => Array.from({ length: bytes }, (_, byte) => lane * bytes + byte));
    return this.like((m) => m.i8x16.shuffle(this.build(m), other.build(m), indexes));
  }

  /** The lower halves of two vectors, so many bytes from each in turn. */
  interleaved(other: Vec, bytes: number): Vec {
    const count = 16 / bytes;
    return this.shuffle(
      other,
      Array.from({ length: count }, (_, at) => (at >> 1) + (at % 2) * count),
    );
  }

  /** The number of ones in each byte. */
  popcount(): Vec {
    return new Vec(8, instruction(8, 'popcnt', [this]));
  }

  /** Bit `i` is the top bit of lane `i`. */
  bitmask(): I32 {
    return new Int(32, instruction(bitsOf(this.shape), 'bitmask', [this]));
  }

  lane(index: number): Int | F64 {
    const { shape } = this;
    const build = instruction(shape, shape === 8 || shape === 16 ? 'extract_lane_s' : 'extract_lane', [this, index]);
    return shape === 'f64' ? new F64(build) : new Int(shape === 64 ? 64 : 32, build);
  }

  /** The lower and the upper half, each in lanes twice as wide. */
  widened(sign: 's' | 'u'): Vec[] {
    return this.halves((half) => `extend_${half}_${PREFIX[this.shape]}_${sign}`, [this]);
  }

  /** The lower two of four single-precision floats, as doubles. */
  promoted(): Vec {
    return new Vec('f64', instruction('f64', 'promote_low_f32x4', [this]));
  }

  /** The full signed products of the lower and the upper halves. */
  widenedProduct(other: Vec): Vec[] {
    return this.halves((half) => `extmul_${half}_${PREFIX[this.shape]}_s`, [this, other]);
  }

  private halves(name: (half: string) => string, operands: Vec[]): Vec[] {
    const shape = (bitsOf(this.shape) * 2) as IntShape;
    return ['low', 'high'].map((half) => new Vec(shape, instruction(shape, name(half), operands)));
  }

  /** These 16-bit lanes and then `upper`'s as bytes. Each must be from 0 to 255. */
  narrowedUnsigned(upper: Vec): Vec {
    return new Vec(8, instruction(8, 'narrow_i16x8_u', [this, upper]));
  }

  /** These lanes and then `upper`'s, half as wide. Each signed value must fit. */
  narrowed(upper: Vec): Vec {
    const shape = (bitsOf(this.shape) / 2) as IntShape;
    if (shape !== 32) return new Vec(shape, instruction(shape, `narrow_${PREFIX[this.shape]}_s`, [this, upper]));
    return this.as(32).shuffle(upper, [0, 2, 4, 6]);
  }
}
