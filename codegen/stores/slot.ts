import { columnDomain } from '../../ir/expressions/domain.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import { contains, hull, type Range } from '../../ir/range.ts';
import { exactElement } from '../abi/record.ts';
import { spanOf } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import { liesWithin } from '../values/compare.ts';
import { asExact, asI32, asInt, convert, type SqlValue } from '../values/native.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';

/**
 * The position of a value in the domain of a key. NULL and values outside that domain get the slot just past it.
 * Where `known` shows that there are none, this is a subtraction that merges with the address arithmetic around it.
 */
export function slotOf(
  kernel: Kernel,
  key: Column,
  { native, isNull }: SqlValue,
  known = columnDomain(key).range,
): I32 {
  const { range } = columnDomain(key);
  const slot = asI32(native).sub(range.min);
  const isInside = contains(range, known) ? undefined : inside(kernel, { native }, known, range, spanOf(key));
  if (!isInside && !isNull) return slot;
  return kernel.code.let('slot', select(allOf([isInside, isNull?.not()]), slot, i32(spanOf(key))));
}

function inside(kernel: Kernel, { native }: SqlValue, known: Range, range: Range, span: number): I32 | undefined {
  const element = exactElement(hull(known, range));
  if (element === 'i128') return liesWithin(kernel, asExact(native), known, range);
  return asInt(convert(native, element)).sub(range.min).ltU(span);
}
