import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { order } from '../../values/compare.ts';
import { pinValue } from '../../values/native.ts';
import { anyOf, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import type { Consumer } from '../consumer.ts';
import { PartitionRange, type WindowCallOf } from './partition.ts';

/** Reads a value from another row of the partition. */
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
