import { type ExpressionFactory, select, settled, WasmValue } from './value.ts';

export type Bits = 32 | 64;
export type I32 = Int<32>;
export type I64 = Int<64>;
type Operand<B extends Bits> = Int<B> | number | bigint;

type Arithmetic =
  | 'add'
  | 'sub'
  | 'mul'
  | 'div_s'
  | 'div_u'
  | 'rem_s'
  | 'rem_u'
  | 'and'
  | 'or'
  | 'xor'
  | 'shl'
  | 'shr_s'
  | 'shr_u'
  | 'rotl';
type IntComparison = 'eq' | 'ne' | 'lt_s' | 'lt_u' | 'le_s' | 'le_u' | 'gt_s' | 'gt_u' | 'ge_s' | 'ge_u';

/** A value that is computed once, at the start of its function, and the means to compute others there. */
export interface HoistedValue {
  readonly name: string;
  /** Its sums with constants and with other invariants. */
  readonly sums: Map<bigint | HoistedValue | undefined, Int>;
  hoist<B extends Bits>(name: string, value: Int<B>): Int<B>;
}

/** A wrapping integer. Comparisons give an `I32` that is 0 or 1, and are signed unless their name ends in `U`. */
export class Int<B extends Bits = Bits> extends WasmValue {
  declare readonly bits: B;
  declare constant: bigint | undefined;
  declare invariant: HoistedValue | undefined;
  /**
   * Set if this is `offset + base` with an invariant base. Adding another invariant then changes only the base,
   * so `table + ((code + frameBase) - smallestKey)` costs one addition for each row.
   */
  declare based: { readonly offset: Int<B>; readonly base: Int<B> } | undefined;
  /** What was added up to make this. A checked build finds the allocation of an address by them. */
  declare terms: readonly Int<B>[] | undefined;

  constructor(bits: B, build: ExpressionFactory) {
    super(bits === 32 ? 'i32' : 'i64', build);
    // Declared fields spare each of a query's thousands of values the call of an initialiser.
    this.bits = bits;
    this.constant = this.invariant = this.based = this.terms = undefined;
  }

  like(build: ExpressionFactory): this {
    return new Int(this.bits, build) as this;
  }

  /** A constant, or the operand itself, in this integer's width. */
  of(operand: Operand<B>): Int<B> {
    return operand instanceof Int ? operand : int(this.bits, operand);
  }

  private arithmetic(op: Arithmetic, operand: Operand<B>, neutral?: bigint): Int<B> {
    const other = this.of(operand);
    if (neutral !== undefined && other.constant === neutral) return this;
    return this.like((m) => (this.bits === 32 ? m.i32 : m.i64)[op](this.build(m), other.build(m)));
  }

  private relation(op: IntComparison, operand: Operand<B>): I32 {
    const other = this.of(operand);
    return new Int(32, (m) => (this.bits === 32 ? m.i32 : m.i64)[op](this.build(m), other.build(m)));
  }

  private unary<To extends Bits>(op: 'eqz' | 'clz' | 'ctz' | 'popcnt', bits: To): Int<To> {
    return new Int(bits, (m) => (this.bits === 32 ? m.i32 : m.i64)[op](this.build(m)));
  }

  private get isFixed(): boolean {
    return this.constant !== undefined || this.invariant !== undefined;
  }

  add(operand: Operand<B>): Int<B> {
    const other = this.of(operand);
    if (other.constant === 0n) return this;
    if (this.constant === 0n || (this.isFixed && !other.isFixed)) return other.add(this);
    if (this.constant !== undefined && other.constant !== undefined) return this.of(this.constant + other.constant);
    if (other.isFixed && this.based) return this.based.offset.add(this.based.base.add(other));
    const sum = this.arithmetic('add', other);
    sum.terms = [this, other];
    if (!other.isFixed) return sum;
    if (this.isFixed) return this.invariant ? hoistedSum(this.invariant, other, sum) : other.add(this);
    sum.based = { offset: this, base: other };
    return sum;
  }

  sub(operand: Operand<B>): Int<B> {
    const other = this.of(operand);
    if (other.constant !== undefined) return this.add(-other.constant);
    const difference = this.arithmetic('sub', other);
    difference.terms = [this];
    return difference;
  }

  mul(operand: Operand<B>): Int<B> {
    return this.arithmetic('mul', operand, 1n);
  }
  div(operand: Operand<B>): Int<B> {
    return this.arithmetic('div_s', operand, 1n);
  }
  divU(operand: Operand<B>): Int<B> {
    return this.arithmetic('div_u', operand, 1n);
  }
  rem(operand: Operand<B>): Int<B> {
    return this.arithmetic('rem_s', operand);
  }
  remU(operand: Operand<B>): Int<B> {
    return this.arithmetic('rem_u', operand);
  }
  and(operand: Operand<B>): Int<B> {
    return this.arithmetic('and', operand, -1n);
  }
  or(operand: Operand<B>): Int<B> {
    return this.arithmetic('or', operand, 0n);
  }
  xor(operand: Operand<B>): Int<B> {
    return this.arithmetic('xor', operand, 0n);
  }
  shl(operand: Operand<B>): Int<B> {
    return this.arithmetic('shl', operand, 0n);
  }
  shr(operand: Operand<B>): Int<B> {
    return this.arithmetic('shr_s', operand, 0n);
  }
  shrU(operand: Operand<B>): Int<B> {
    return this.arithmetic('shr_u', operand, 0n);
  }
  rotateLeft(operand: Operand<B>): Int<B> {
    return this.arithmetic('rotl', operand, 0n);
  }
  eq(operand: Operand<B>): I32 {
    return this.relation('eq', operand);
  }
  ne(operand: Operand<B>): I32 {
    return this.relation('ne', operand);
  }
  lt(operand: Operand<B>): I32 {
    return this.relation('lt_s', operand);
  }
  le(operand: Operand<B>): I32 {
    return this.relation('le_s', operand);
  }
  gt(operand: Operand<B>): I32 {
    return this.relation('gt_s', operand);
  }
  ge(operand: Operand<B>): I32 {
    return this.relation('ge_s', operand);
  }
  ltU(operand: Operand<B>): I32 {
    return this.relation('lt_u', operand);
  }
  leU(operand: Operand<B>): I32 {
    return this.relation('le_u', operand);
  }
  gtU(operand: Operand<B>): I32 {
    return this.relation('gt_u', operand);
  }
  geU(operand: Operand<B>): I32 {
    return this.relation('ge_u', operand);
  }

  /** Whether this is 0; for a truth value, its negation. */
  not(): I32 {
    return this.unary('eqz', 32);
  }
  leadingZeros(): Int<B> {
    return this.unary('clz', this.bits);
  }
  trailingZeros(): Int<B> {
    return this.unary('ctz', this.bits);
  }
  popcount(): Int<B> {
    return this.unary('popcnt', this.bits);
  }
  min(operand: Operand<B>): Int<B> {
    return select<Int<B>>(this.lt(operand), this, this.of(operand));
  }
  max(operand: Operand<B>): Int<B> {
    return select<Int<B>>(this.gt(operand), this, this.of(operand));
  }
  abs(): Int<B> {
    return select<Int<B>>(this.lt(0), this.of(0).sub(this), this);
  }

  /** Truncates, or extends with the sign unless `unsigned`. */
  to<To extends Bits>(bits: To, unsigned = false): Int<To> {
    if (this.hasBits(bits)) return this;
    if (this.constant !== undefined && !unsigned) return int(bits, this.constant);
    return new Int(bits, (m) => (bits === 32 ? m.i32.wrap : unsigned ? m.i64.extend_u : m.i64.extend_s)(this.build(m)));
  }

  hasBits<To extends Bits>(bits: To): this is Int<To> {
    return (this.bits as Bits) === bits;
  }
}

function hoistedSum<B extends Bits>(
  { name, sums, hoist }: HoistedValue,
  { invariant, constant }: Int<B>,
  sum: Int<B>,
): Int<B> {
  const hoisted = sums.get(invariant ?? constant) ?? hoist(`${name}+${invariant?.name ?? constant}`, sum);
  hoisted.terms = sum.terms;
  sums.set(invariant ?? constant, hoisted);
  return hoisted as Int<B>;
}

/** The commonest constants, which are made only once. */
const SMALL: Record<Bits, Int[]> = { 32: new Array(1025), 64: new Array(1025) };

function int<B extends Bits>(bits: B, value: number | bigint): Int<B> {
  if (value < 0 || value > 1024) return constantInt(bits, value);
  SMALL[bits][Number(value)] ??= constantInt(bits, value);
  return SMALL[bits][Number(value)] as Int<B>;
}

function constantInt<B extends Bits>(bits: B, value: number | bigint): Int<B> {
  const wrapped = BigInt.asIntN(bits, BigInt(value));
  const constant = settled(new Int(bits, (m) => (bits === 32 ? m.i32.const(Number(wrapped)) : m.i64.const(wrapped))));
  constant.constant = wrapped;
  return constant;
}

export const i32 = (value: number | bigint): I32 => int(32, value);
export const i64 = (value: number | bigint): I64 => int(64, value);

/** The conjunction of truth values, without branches. Absent ones hold. */
export function allOf(conditions: readonly (I32 | undefined)[]): I32 {
  return combined(conditions, (a, b) => a.and(b)) ?? i32(1);
}

/** The disjunction of truth values, without branches; absent if all are. */
export function anyOf(conditions: readonly (I32 | undefined)[]): I32 | undefined {
  return combined(conditions, (a, b) => a.or(b));
}

/** A value is built by recursion, so a longer list is combined as a tree. */
const LONGEST_CHAIN = 32;

function combined(conditions: readonly (I32 | undefined)[], combine: (a: I32, b: I32) => I32): I32 | undefined {
  const half = conditions.length >> 1;
  const parts =
    conditions.length > LONGEST_CHAIN
      ? [conditions.slice(0, half), conditions.slice(half)].map((some) => combined(some, combine))
      : conditions;
  const [first, ...rest] = parts.filter((condition) => condition !== undefined);
  return first && rest.reduce(combine, first);
}
