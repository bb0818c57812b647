import type { ComparisonOperator } from '../../ir/expressions/expression.ts';
import type { Ordering } from '../../ir/plans/plan.ts';
import type { Range } from '../../ir/range.ts';
import { exactElement } from '../abi/record.ts';
import type { Kernel } from '../kernel.ts';
import { F64 } from '../wasm/float.ts';
import { allOf, anyOf, type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import {
  asExact,
  asFloat,
  asInt,
  asText,
  convert,
  exactConstant,
  type Native,
  type NativeExact,
  nativeElement,
  type SqlValue,
  Text,
  wider,
} from './native.ts';
import { compareBytes } from './text-routines.ts';
import { Wide } from './wide.ts';

// All comparisons use SQL's total order: NaN equals itself and exceeds every number, and -0 equals 0.
// Operands must be pinned.

function sameWidth(a: Native, b: Native): [Native, Native] {
  const element = wider(nativeElement(a), nativeElement(b));
  return [convert(a, element), convert(b, element)];
}

export function equal(kernel: Kernel, left: Native, right: Native): I32 {
  const [a, b] = sameWidth(left, right);
  if (a instanceof F64) return a.eq(asFloat(b)).or(a.isNaN().and(asFloat(b).isNaN()));
  if (a instanceof Wide) return a.eq(Wide.from(asExact(b)));
  if (!(a instanceof Text)) return a.eq(asInt(b));
  const { address, length } = asText(b);
  // Most texts are short, or differ early, so the first 16 bytes are compared inline.
  const alike = memory.vec(8, a.address).value.eq(memory.vec(8, address).value).bitmask();
  const commonBytes = kernel.code.let('common', alike.xor(-1).trailingZeros());
  const result = kernel.code.variable('equal', a.length.eq(length).and(commonBytes.geU(length.min(16))));
  kernel.code.when(result.and(length.gtU(16)), () =>
    result.set(kernel.call(compareBytes, a.address, address, length).not()),
  );
  return result;
}

export function less(kernel: Kernel, left: Native, right: Native): I32 {
  const [a, b] = sameWidth(left, right);
  if (a instanceof F64) return asFloat(b).le(a).or(a.isNaN()).not();
  if (a instanceof Wide) return a.lt(Wide.from(asExact(b)));
  return a instanceof Text ? textOrder(kernel, a, asText(b)).lt(0) : a.lt(asInt(b));
}

function textOrder(kernel: Kernel, a: Text, b: Text): I32 {
  const difference = kernel.call(compareBytes, a.address, b.address, a.length.min(b.length));
  return select(difference, difference, a.length.sub(b.length));
}

export function compareNatives(kernel: Kernel, operator: ComparisonOperator, a: Native, b: Native): I32 {
  switch (operator) {
    case '=':
    case 'same':
      return equal(kernel, a, b);
    case '<>':
      return equal(kernel, a, b).not();
    case '<':
      return less(kernel, a, b);
    case '>':
      return less(kernel, b, a);
    case '<=':
      return less(kernel, b, a).not();
    case '>=':
      return less(kernel, a, b).not();
  }
}

/** Whether a value that is known to lie in `known` also lies in `wanted`. Absent if it must. */
export function liesWithin(kernel: Kernel, value: NativeExact, known: Range, wanted: Range): I32 | undefined {
  const bound = (limit: bigint) => exactConstant(exactElement({ min: limit, max: limit }), limit);
  const below = known.min < wanted.min ? less(kernel, value, bound(wanted.min)) : undefined;
  const above = known.max > wanted.max ? less(kernel, bound(wanted.max), value) : undefined;
  return anyOf([below, above])?.not();
}

/** `ifPresent` where neither value is NULL, else `ifNull`. Text under a NULL must not be read. */
function unlessNull(kernel: Kernel, a: SqlValue, b: SqlValue, ifPresent: () => I32, ifNull: I32): I32 {
  const eitherNull = anyOf([a.isNull, b.isNull]);
  if (!eitherNull) return ifPresent();
  if (!(a.native instanceof Text)) return select(eitherNull, ifNull, ifPresent());
  const result = kernel.code.variable('outcome', ifNull);
  kernel.code.when(eitherNull.not(), () => result.set(ifPresent()));
  return result;
}

/** IS NOT DISTINCT FROM. */
export function same(kernel: Kernel, a: SqlValue, b: SqlValue): I32 {
  const bothNull = allOf([a.isNull ?? i32(0), b.isNull ?? i32(0)]);
  return unlessNull(kernel, a, b, () => equal(kernel, a.native, b.native), bothNull);
}

/** Negative, zero or positive as `a` sorts before, with or after `b`. */
export function order(kernel: Kernel, a: SqlValue, b: SqlValue, { descending, nullsFirst }: Ordering): I32 {
  const [x, y] = descending ? [b.native, a.native] : [a.native, b.native];
  const byValue = () =>
    x instanceof Text ? textOrder(kernel, x, asText(y)) : less(kernel, y, x).sub(less(kernel, x, y));
  const [late, early] = nullsFirst ? [b, a] : [a, b];
  return unlessNull(kernel, a, b, byValue, (late.isNull ?? i32(0)).sub(early.isNull ?? i32(0)));
}
