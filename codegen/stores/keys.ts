import type { Column } from '../../ir/expressions/expression.ts';
import type { StoredKey } from '../../ir/pipelines/stores.ts';
import type { Kernel } from '../kernel.ts';
import { order, same } from '../values/compare.ts';
import { pinValue, type SqlValue } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import type { BranchLabel } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';

type ColumnLoader = (column: Column, position: number) => SqlValue;

/** Loads a record's fields, each into locals at the place where it is asked for. */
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

/** Jumps unless the record has these keys. */
export function leaveUnlessSame(
  kernel: Kernel,
  record: RecordRef,
  columns: readonly Column[],
  keys: readonly SqlValue[],
  other: BranchLabel,
): void {
  for (const [at, column] of columns.entries()) {
    other.jumpIf(same(kernel, keys[at], pinValue(kernel.code, column.name, record.get(column))).not());
  }
}
