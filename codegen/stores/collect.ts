import type { Expr } from '../../ir/expressions/expression.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import { hasPrefix, PREFIX } from '../abi/store-layout.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Consumer } from '../operators/consumer.ts';
import { pinValue } from '../values/native.ts';
import type { BranchLabel } from '../wasm/code.ts';
import { compareRows } from './keys.ts';
import { PartitionHeaps } from './sorting/partition-heaps.ts';
import { prefixOf } from './sorting/prefix.ts';
import { StoreRef } from './store.ts';

/**
 * Appends each row to a store. With a limit it stops when that is reached, or keeps only candidates for the top N.
 * `keepsAll` overrides the limit of a window's partitions.
 */
export function collect(store: RowStore, values: readonly Expr[], keepsAll = false): Consumer {
  const { window } = store;
  const partitionLimit = keepsAll ? undefined : store.partitionLimit;
  return {
    row(outer) {
      const { kernel } = outer;
      const { code } = kernel;
      const records = StoreRef.of(kernel, store);
      const scope = outer.inner();
      code.block(`collect:${store.name}`, (drop) => {
        if (store.limit !== undefined && store.order.length > 0) dropUnlessOnTop(store, values, scope, drop);
        const heaps =
          window && partitionLimit && new PartitionHeaps(kernel, store, window.partitionKeys, partitionLimit);
        heaps?.dropIfBeaten((column) => scope.value(values[store.columns.indexOf(column)]), drop);
        const fields = values.map((value) => scope.value(value));
        const record = records.append();
        records.write(record, store.columns, fields);
        heaps?.add(record);
        const [key] = store.order;
        if (hasPrefix(store))
          record.set(code, PREFIX, { native: prefixOf(kernel, fields[store.columns.indexOf(key.column)], key) });
      });
      if (store.limit === undefined || store.order.length > 0) return;
      const limit = kernel.threadInput('limit', (run) =>
        Math.min(run.limit(records.slot) * records.layout.size, 2 ** 32 - 1),
      );
      code.when(records.field('used').value.geU(limit), () => code.return());
    },
  };
}

/** Whenever a top-N fills up, the runtime sorts and cuts it. Most rows then lose to the last at their first key. */
function dropUnlessOnTop(store: RowStore, values: readonly Expr[], scope: Scope, drop: BranchLabel): void {
  const { kernel } = scope;
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const last = records.at(code.let('threshold', records.field('threshold').value));
  code.when(last.address, () => {
    const keys = scope.inner();
    const sign = compareRows(
      kernel,
      store.order,
      (column) => keys.value(values[store.columns.indexOf(column)]),
      (column) => pinValue(code, column.name, last.get(column)),
    );
    drop.jumpIf(sign.ge(0));
  });
}
