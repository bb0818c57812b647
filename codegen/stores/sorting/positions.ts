import { expected, internalError } from '../../../ir/errors.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import type { RowStore, StoredKey } from '../../../ir/pipelines/stores.ts';
import type { Kernel } from '../../kernel.ts';
import { asI32 } from '../../values/native.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { compareRows, fieldsOf } from '../keys.ts';
import { StoreRef } from '../store.ts';

/** Some records, and the part of them that the current call works on. Each is a start and an end address. */
interface Stretch {
  readonly whole: readonly I32[];
  readonly own: readonly I32[];
}

/** Tells some sorted rows where they stand among their partition and their peers. Calls do not depend on each other. */
export function emitNumbering(kernel: Kernel, store: RowStore, own: I32[]): void {
  const { code } = kernel;
  const { partitionKeys, positions } = expected(store.window, 'window');
  const records = StoreRef.of(kernel, store);
  const start = records.fixed('records');
  const all = { whole: [start, code.address('end', start.add(records.fixed('used')))], own };
  forEachRun(kernel, store, store.order.slice(0, partitionKeys), all, (partition) => {
    const positionOf = (address: I32) =>
      code.let('position', address.sub(partition.whole[0]).divU(records.layout.size));
    const size = positionOf(partition.whole[1]);
    const row = code.variable('row', positionOf(partition.own[0]));
    const number = (span: readonly I32[], shared: readonly (readonly [Column, I32])[]) =>
      records.forEach('numbered', span, (record) => {
        for (const [column, native] of [[positions.row, row], [positions.size, size], ...shared] as const)
          record.set(code, column, { native });
        row.set(row.add(1));
      });
    if (!('peerStart' in positions)) return number(partition.own, []);
    forEachRun(kernel, store, store.order.slice(partitionKeys), partition, (peers) =>
      number(peers.own, [
        [positions.peerStart, positionOf(peers.whole[0])],
        [positions.peerEnd, positionOf(peers.whole[1])],
      ]),
    );
  });
}

/** Visits each run of records with equal keys that the call has a part of. Its ends beyond that are found by halving. */
function forEachRun(
  kernel: Kernel,
  store: RowStore,
  keys: readonly StoredKey[],
  { whole: [low, high], own: [from, end] }: Stretch,
  body: (run: Stretch) => void,
): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const { size } = records.layout;
  const at = code.variable('run', from);
  const signAt = (other: I32) =>
    compareRows(kernel, keys, fieldsOf(kernel, records.at(other)), fieldsOf(kernel, records.at(at)));
  const firstWhere = (holds: (sign: I32) => I32, start: I32, stop: I32) => {
    const [left, right] = [code.variable('left', start), code.variable('right', stop)];
    code.while('halve', left.ltU(right), () => {
      const middle = code.address(
        'middle',
        right
          .sub(left)
          .divU(2 * size)
          .mul(size)
          .add(left),
      );
      code.when(
        holds(signAt(middle)),
        () => right.set(middle),
        () => left.set(middle.add(size)),
      );
    });
    return left;
  };
  const first = firstWhere((sign) => sign.not(), low, from);
  code.while('each_run', at.ltU(end), () => {
    const stop = code.variable('stop', at.add(size));
    code.block('differs', (differs) =>
      code.while('each_equal', stop.ltU(end), () => {
        differs.jumpIf(signAt(stop));
        stop.set(stop.add(size));
      }),
    );
    const last = firstWhere((sign) => sign, stop, select<I32>(stop.eq(end), high, stop));
    body({ whole: [first, last], own: [at, stop] });
    at.set(stop);
    first.set(stop);
  });
}

/** Counts the groups of peers before each numbered row. The count goes on from one call to the next. */
export function emitPeerCount(kernel: Kernel, store: RowStore, span: I32[]): void {
  const { code } = kernel;
  const { positions } = expected(store.window, 'window');
  if (!('peerGroup' in positions)) throw internalError('a window has no peers to count');
  const count = kernel.persistent('peerGroup');
  StoreRef.of(kernel, store).forEach('counted', span, (record) => {
    const [row, peerStart] = [positions.row, positions.peerStart].map((column) => asI32(record.get(column).native));
    count.set(select(row, count.add(row.eq(peerStart)), i32(0)));
    record.set(code, positions.peerGroup, { native: count });
  });
}
