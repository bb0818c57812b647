import { expected } from '../../ir/errors.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { WindowOperator } from '../../ir/pipelines/program.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import type { Scope } from '../expressions/scope.ts';
import { StoreRef } from '../stores/store.ts';
import { less, order } from '../values/compare.ts';
import { asI32, pinValue } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import type { Consumer } from './consumer.ts';
import { RECORD } from './records.ts';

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

export function fetch({ column, value, at }: WindowCallOf<'fetch'>, store: RowStore, next: Consumer): Consumer {
  return {
    row(scope) {
      const partition = new PartitionRange(store, scope);
      const position = partition.clamped(at, i32(-1));
      const outside = scope.kernel.code.let(
        'outside',
        anyOf([position.geU(partition.size), scope.value(at).isNull]) ?? i32(0),
      );
      const { native, isNull } = partition.at(select(outside, i32(0), position)).get(value);
      next.row(scope.define(column, { native, isNull: anyOf([outside, isNull]) }));
    },
  };
}

/** A binary search of the partition. */
export function seek(call: WindowCallOf<'seek'>, store: RowStore, next: Consumer): Consumer {
  return {
    row(scope) {
      const { kernel } = scope;
      const { code } = kernel;
      const partition = new PartitionRange(store, scope);
      const target = scope.value(call.target);
      const [low, high] = [code.variable('low', i32(0)), code.variable('high', partition.size)];
      code.while('seek', low.ltU(high), () => {
        const middle = code.let('middle', low.add(high).shrU(1));
        const sign = order(kernel, pinValue(code, 'candidate', partition.at(middle).get(call.value)), target, call);
        code.when(
          call.past ? sign.le(0) : sign.lt(0),
          () => low.set(middle.add(1)),
          () => high.set(middle),
        );
      });
      next.row(scope.define(call.column, { native: low }));
    },
  };
}
