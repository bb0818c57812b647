import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { hasPrefix, layoutOf, PREFIX } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { compareRows, fieldsOf } from '../keys.ts';

export const MERGE_RUNS_PARAMETERS = ['from', 'to', 'bytes', 'start', 'end', 'firstRun', 'lastRun'];

/** Doubles the sorted runs in a range of records from `firstRun` bytes until past `lastRun`, back and forth. */
export function emitMergeRuns(
  kernel: Kernel,
  store: RowStore,
  [from, to, bytes, start, end, firstRun, lastRun]: I32[],
): void {
  const { code } = kernel;
  const [source, spare, run] = [code.variable('from', from), code.variable('to', to), code.variable('run', firstRun)];
  code.while('each_pass', run.leU(lastRun), () => {
    const read = code.let('read', source);
    emitPass(kernel, store, [read, spare, bytes, start, end, run]);
    source.set(spare);
    spare.set(read);
    run.set(run.shl(1));
  });
}

/**
 * One pass of a stable merge sort, with the comparison and the copying of a record compiled in. It merges each two
 * neighbouring runs of `run` bytes, and writes only the bytes `start` to `end` of the outcome. So the last pass too,
 * which has a single pair of runs, can be shared among threads and stopped in between.
 */
function emitPass(kernel: Kernel, store: RowStore, [from, to, bytes, start, end, run]: I32[]): void {
  const { code } = kernel;
  const layout = layoutOf(store);
  const { size } = layout;
  const keys = hasPrefix(store)
    ? [{ column: PREFIX, descending: false, nullsFirst: false }, ...store.order]
    : store.order;
  const fieldsAt = (address: I32) => fieldsOf(kernel, new RecordRef(layout, address));
  const sortsAfter = (a: I32, b: I32) => code.let('isAfter', compareRows(kernel, keys, fieldsAt(a), fieldsAt(b)).gt(0));
  const within = (limit: I32, address: I32, length: I32) =>
    select(limit.sub(address).ltU(length), limit, address.add(length));

  const [limit, targetEnd] = [code.let('limit', from.add(bytes)), code.let('targetEnd', to.add(end))];
  const target = code.variable('target', to.add(start));
  const firstPair = code.let('firstPair', start.divU(run).and(-2).mul(run));
  const [left, skipped] = [code.variable('left', from.add(firstPair)), code.variable('skipped', start.sub(firstPair))];
  const move = (source: I32) => {
    new RecordRef(layout, target).copyFrom(code, source);
    target.set(target.add(size));
  };
  code.while('each_pair', target.ltU(targetEnd), () => {
    const middle = code.let('middle', within(limit, left, run));
    const stop = code.let('stop', within(limit, middle, run));
    const right = code.variable('right', middle);
    // What earlier calls have merged is a start of each run. Halving the rest each time finds where they end.
    code.while('skip', skipped, () => {
      const half = code.let('half', skipped.divU(size).add(1).shrU(1).mul(size));
      const skipsRight = code.variable('skipsRight', middle.sub(left).ltU(half));
      code.when(skipsRight.not().and(stop.sub(right).geU(half)), () =>
        skipsRight.set(
          sortsAfter(code.address('a', left.add(half).sub(size)), code.address('b', right.add(half).sub(size))),
        ),
      );
      right.set(right.add(select(skipsRight, half, i32(0))));
      left.set(left.add(select(skipsRight, i32(0), half)));
      skipped.set(skipped.sub(half));
    });
    code.while('merge', left.ltU(middle).and(right.ltU(stop)).and(target.ltU(targetEnd)), () => {
      // Which run gives the next record is chosen without a branch.
      const takesRight = sortsAfter(left, right);
      move(code.let('source', select<I32>(takesRight, right, left)));
      right.set(right.add(takesRight.mul(size)));
      left.set(left.add(takesRight.xor(1).mul(size)));
    });
    for (const [rest, restEnd] of [
      [left, middle],
      [right, stop],
    ])
      code.for('rest', rest, code.let('restEnd', within(restEnd, rest, targetEnd.sub(target))), size, move);
    left.set(stop);
  });
}
