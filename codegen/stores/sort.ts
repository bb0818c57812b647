import type { Column } from '../../ir/expressions/expression.ts';
import type { StoredKey } from '../../ir/pipelines/stores.ts';
import type { Ordering } from '../../ir/plans/plan.ts';
import { INT64 } from '../../ir/range.ts';
import type { Kernel } from '../kernel.ts';
import { order } from '../values/compare.ts';
import { asInt, asText, pinValue, type SqlValue } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';

type ColumnLoader = (column: Column, position: number) => SqlValue;

export const fieldsOf =
  ({ code }: Kernel, record: RecordRef) =>
  (column: Column): SqlValue =>
    pinValue(code, column.name, record.get(column));

/** Negative, zero or positive as row `a` sorts before, with or after row `b`. A key is read only if it is needed. */
export function compareRows(kernel: Kernel, keys: readonly StoredKey[], a: ColumnLoader, b: ColumnLoader): I32 {
  const { code } = kernel;
  const sign = code.variable('order', i32(0));
  code.block('compare', (decided) => {
    for (const [at, key] of keys.entries()) {
      if (at > 0) decided.jumpIf(sign);
      sign.set(order(kernel, a(key.column, at), b(key.column, at), key));
    }
  });
  return sign;
}

/** A signed number from the first eight bytes of a text. If two of these differ, they sort as their keys do. */
export function prefixOf({ code }: Kernel, { native, isNull }: SqlValue, { descending, nullsFirst }: Ordering): I64 {
  const { address, length } = asText(native);
  const bytes = memory.vec(8, isNull ? select(isNull, i32(0), address) : address).value;
  const positions = code.lanes(8, [7, 6, 5, 4, 3, 2, 1, 0]);
  const bigEndian = asInt(
    bytes
      .swizzle(positions)
      .and(positions.lt(Vec.splat(8, length.min(8))))
      .as(64)
      .lane(0),
  ).to(64);
  const prefix = bigEndian.xor(descending ? INT64.max : INT64.min);
  return isNull ? select(isNull, i64(nullsFirst ? INT64.min : INT64.max), prefix) : prefix;
}
