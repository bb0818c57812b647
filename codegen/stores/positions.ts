import { expected } from '../../ir/errors.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import type { RowStore } from '../../ir/pipelines/stores.ts';
import type { Kernel } from '../kernel.ts';
import { asI32 } from '../values/native.ts';
import type { RecordRef } from '../values/record.ts';
import { i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import { compareRows, fieldsOf } from './sort.ts';
import { StoreRef } from './store.ts';

/** Gives each sorted row its window positions: where its partition and its peers start, and then where they end. */
export function emitPositions(kernel: Kernel, store: RowStore): void {
  const { code } = kernel;
  const { partitionKeys, positions } = expected(store.window, 'window');
  const records = StoreRef.of(kernel, store);
  const counter = ({ name }: Column) => code.variable(name, i32(0));

  const [row, peerStart, peerGroup] = [positions.row, positions.peerStart, positions.peerGroup].map(counter);
  records.forEach('forward', (record) => {
    const previous = fieldsOf(kernel, records.at(record.address.sub(records.layout.size)));
    const differs = (keys: RowStore['order']) => compareRows(kernel, keys, previous, fieldsOf(kernel, record));
    code.when(row, () =>
      code.when(
        differs(store.order.slice(0, partitionKeys)),
        () => {
          for (const each of [row, peerStart, peerGroup]) each.set(i32(0));
        },
        () =>
          code.when(differs(store.order.slice(partitionKeys)), () => {
            peerStart.set(row);
            peerGroup.set(peerGroup.add(1));
          }),
      ),
    );
    record.set(code, positions.row, { native: row });
    record.set(code, positions.peerStart, { native: peerStart });
    record.set(code, positions.peerGroup, { native: peerGroup });
    row.set(row.add(1));
  });

  // A variable is 0 when the row after this one began a partition, or a group of peers.
  const [size, peerEnd] = [positions.size, positions.peerEnd].map(counter);
  const read = (record: RecordRef, column: Column) => asI32(record.get(column).native);
  records.forEachBackwards('backward', (record) => {
    const position = code.let('position', read(record, positions.row));
    for (const end of [size, peerEnd]) end.set(select(end, end, position.add(1)));
    record.set(code, positions.size, { native: size });
    record.set(code, positions.peerEnd, { native: peerEnd });
    size.set(select(position, size, i32(0)));
    peerEnd.set(select(position.ne(read(record, positions.peerStart)), peerEnd, i32(0)));
  });
}
