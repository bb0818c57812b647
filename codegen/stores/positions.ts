import { expected } from '../../ir/errors.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import type { Kernel } from '../kernel.ts';
import { asI32 } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import type { Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { compareRows, fieldsOf } from './sort.ts';
import { StoreRef } from './store.ts';

/** Gives each sorted row the window positions that count from the start: its own, and those of its peers. */
export function emitNumbering(kernel: Kernel, store: RowStore, span: I32[]): void {
  const { code } = kernel;
  const { partitionKeys, positions } = expected(store.window, 'window');
  const records = StoreRef.of(kernel, store);
  const peers = 'peerStart' in positions ? positions : undefined;
  const [row, peerStart, peerGroup] = ['row', 'peerStart', 'peerGroup'].map((name) => kernel.persistent(name));
  records.forEach('forward', span, (record) => {
    const previous = fieldsOf(kernel, records.at(record.address.sub(records.layout.size)));
    const differs = (keys: RowStore['order']) => compareRows(kernel, keys, previous, fieldsOf(kernel, record));
    const startPartition = () => {
      for (const each of [row, peerStart, peerGroup]) each.set(i32(0));
    };
    const startPeers = () =>
      code.when(differs(store.order.slice(partitionKeys)), () => {
        peerStart.set(row);
        peerGroup.set(peerGroup.add(1));
      });
    code.when(row, () => code.when(differs(store.order.slice(0, partitionKeys)), startPartition, peers && startPeers));
    record.set(code, positions.row, { native: row });
    if (peers) record.setAll(code, [peers.peerStart, peers.peerGroup], [{ native: peerStart }, { native: peerGroup }]);
    row.set(row.add(1));
  });
}

/** Goes backwards over numbered rows, and tells each where its partition and its peers end. */
export function emitMeasuring(kernel: Kernel, store: RowStore, span: I32[]): void {
  const { code } = kernel;
  const { positions } = expected(store.window, 'window');
  // A variable is 0 when the row after this one began a partition, or a group of peers.
  const [size, peerEnd] = ['size', 'peerEnd'].map((name) => kernel.persistent(name));
  const read = (record: RecordRef, column: Column) => asI32(record.get(column).native);
  StoreRef.of(kernel, store).forEachBackwards('backward', span, (record) => {
    const position = code.let('position', read(record, positions.row));
    const setEnd = (column: Column, end: Variable<I32>, start: I32) => {
      end.set(select<I32>(end, end, position.add(1)));
      record.set(code, column, { native: end });
      end.set(select<I32>(position.ne(start), end, i32(0)));
    };
    setEnd(positions.size, size, i32(0));
    if ('peerEnd' in positions) setEnd(positions.peerEnd, peerEnd, read(record, positions.peerStart));
  });
}
