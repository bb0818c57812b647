import { type I32, type I64, Int } from './int.ts';
import { type ExpressionFactory, settled, WasmValue } from './value.ts';

export type FloatUnary = 'neg' | 'abs' | 'ceil' | 'floor' | 'trunc' | 'nearest' | 'sqrt';

/** A double, with IEEE comparisons. */
export class F64 extends WasmValue {
  constructor(build: ExpressionFactory) {
    super('f64', build);
  }

  static from(integer: Int): F64 {
    return new F64((m) => m.f64.convert_s[integer.bits === 32 ? 'i32' : 'i64'](integer.build(m)));
  }

  static fromBits(bits: I64): F64 {
    return new F64((m) => m.f64.reinterpret(bits.build(m)));
  }

  /** The single-precision float that has these bits. */
  static fromSingle(bits: I32): F64 {
    return new F64((m) => m.f64.promote(m.f32.reinterpret(bits.build(m))));
  }

  like(build: ExpressionFactory): this {
    return new F64(build) as this;
  }

  private binary(
    op: 'add' | 'sub' | 'mul' | 'div' | 'min' | 'max' | 'copysign' | 'eq' | 'ne' | 'lt' | 'le',
    operand: F64 | number,
  ): ExpressionFactory {
    const other = operand instanceof F64 ? operand : f64(operand);
    return (m) => m.f64[op](this.build(m), other.build(m));
  }

  add(operand: F64 | number): F64 {
    return new F64(this.binary('add', operand));
  }
  sub(operand: F64 | number): F64 {
    return new F64(this.binary('sub', operand));
  }
  mul(operand: F64 | number): F64 {
    return new F64(this.binary('mul', operand));
  }
  div(operand: F64 | number): F64 {
    return new F64(this.binary('div', operand));
  }
  min(operand: F64): F64 {
    return new F64(this.binary('min', operand));
  }
  max(operand: F64): F64 {
    return new F64(this.binary('max', operand));
  }
  withSignOf(operand: F64): F64 {
    return new F64(this.binary('copysign', operand));
  }
  eq(operand: F64 | number): I32 {
    return new Int(32, this.binary('eq', operand));
  }
  lt(operand: F64 | number): I32 {
    return new Int(32, this.binary('lt', operand));
  }
  le(operand: F64 | number): I32 {
    return new Int(32, this.binary('le', operand));
  }
  isNaN(): I32 {
    return new Int(32, this.binary('ne', this));
  }
  apply(op: FloatUnary): F64 {
    return new F64((m) => m.f64[op](this.build(m)));
  }
  roundedToFloat(): F64 {
    return new F64((m) => m.f64.promote(m.f32.demote(this.build(m))));
  }
  /** Saturates where it does not fit. */
  truncated(): I64 {
    return new Int(64, (m) => m.i64.trunc_s_sat.f64(this.build(m)));
  }
  bitPattern(): I64 {
    return new Int(64, (m) => m.i64.reinterpret(this.build(m)));
  }
}

export const f64 = (value: number): F64 => settled(new F64((m) => m.f64.const(value)));
