import { expected } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { WindowOperator } from '../../../ir/pipelines/program.ts';
import type { RowStore } from '../../../ir/pipelines/stores.ts';
import type { Scope } from '../../expressions/scope.ts';
import { StoreRef } from '../../stores/store.ts';
import { less } from '../../values/compare.ts';
import { asI32 } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import type { I32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { RECORD } from '../records.ts';

export type WindowCallOf<Kind> = Extract<WindowOperator, { kind: Kind }>;

/** The partition of the current row: a range of the sorted store. */
export class PartitionRange {
  readonly size: I32;
  private readonly scope: Scope;
  private readonly first: RecordRef;

  constructor(store: RowStore, scope: Scope) {
    const { row, size } = expected(store.window, 'window').positions;
    const records = StoreRef.of(scope.kernel, store);
    const before = asI32(scope.column(row).native).mul(records.layout.size);
    this.scope = scope;
    this.size = asI32(scope.column(size).native);
    this.first = records.at(scope.kernel.code.let('partition', asI32(scope.column(RECORD).native).sub(before)));
  }

  at(position: I32): RecordRef {
    const { address, layout } = this.first;
    return this.first.at(this.scope.kernel.code.let('other', address.add(position.mul(layout.size))));
  }

  /** A position of any width, moved to within `least` and the partition's size. */
  clamped(position: Expr, least: I32): I32 {
    const { kernel } = this.scope;
    const { native } = this.scope.value(position);
    const capped = select(less(kernel, native, this.size), asI32(native), this.size);
    return kernel.code.let('position', select(less(kernel, native, least), least, capped));
  }
}
