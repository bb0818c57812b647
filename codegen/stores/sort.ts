import type { Column } from '../../ir/expressions/expression.ts';
import type { RowStore, StoredKey } from '../../ir/pipelines/stores.ts';
import type { Ordering } from '../../ir/plans/plan.ts';
import { INT64 } from '../../ir/range.ts';
import { hasPrefix, layoutOf, PREFIX } from '../abi/store-layout.ts';
import type { Kernel } from '../kernel.ts';
import { order } from '../values/compare.ts';
import { asInt, asText, pinValue, type SqlValue } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { Vec } from '../wasm/vec.ts';

type Fields = (column: Column) => SqlValue;

export const fieldsOf =
  ({ code }: Kernel, record: RecordRef): Fields =>
  (column) =>
    pinValue(code, column.name, record.get(column));

/** Negative, zero or positive as row `a` sorts before, with or after row `b`. A key is read only if it is needed. */
export function compareRows(kernel: Kernel, keys: readonly StoredKey[], a: Fields, b: Fields): I32 {
  const { code } = kernel;
  const sign = code.variable('order', i32(0));
  code.block('compare', (decided) => {
    for (const [at, key] of keys.entries()) {
      if (at > 0) decided.jumpIf(sign);
      sign.set(order(kernel, a(key.column), b(key.column), key));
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

export const SORT_PARAMETERS = ['from', 'to', 'bytes', 'firstRun', 'lastRun'];

/** Doubles the sorted runs in a stretch of records from `firstRun` bytes until past `lastRun`, back and forth. */
export function emitSort(kernel: Kernel, store: RowStore, [from, to, bytes, firstRun, lastRun]: I32[]): void {
  const { code } = kernel;
  const [source, spare, run] = [code.variable('from', from), code.variable('to', to), code.variable('run', firstRun)];
  code.while('each_pass', run.leU(lastRun), () => {
    const start = code.let('start', source);
    emitMergePass(kernel, store, start, code.let('end', start.add(bytes)), spare, run);
    source.set(spare);
    spare.set(start);
    run.set(run.shl(1));
  });
}

/**
 * One pass of a stable merge sort, with the comparison and the copying of a record compiled in. It merges each two
 * neighbouring runs between `from` and `end` into `to`. Which run gives the next record is chosen without a branch.
 */
function emitMergePass(kernel: Kernel, store: RowStore, from: I32, end: I32, to: I32, runBytes: I32): void {
  const { code } = kernel;
  const layout = layoutOf(store);
  const keys = hasPrefix(store)
    ? [{ column: PREFIX, descending: false, nullsFirst: false }, ...store.order]
    : store.order;
  const record = (address: I32) => new RecordRef(layout, address);
  const [left, target] = [code.variable('left', from), code.variable('target', to)];
  const runEnd = (start: I32) => select(end.sub(start).ltU(runBytes), end, start.add(runBytes));
  const move = (source: I32) => {
    record(target).copyFrom(code, source);
    target.set(target.add(layout.size));
  };
  code.while('each_pair', left.ltU(end), () => {
    const middle = code.let('middle', runEnd(left));
    const stop = code.let('stop', runEnd(middle));
    const right = code.variable('right', middle);
    code.while('merge', left.ltU(middle).and(right.ltU(stop)), () => {
      const sign = compareRows(kernel, keys, fieldsOf(kernel, record(left)), fieldsOf(kernel, record(right)));
      const takesRight = code.let('takesRight', sign.gt(0));
      move(code.let('source', select<I32>(takesRight, right, left)));
      right.set(right.add(takesRight.mul(layout.size)));
      left.set(left.add(takesRight.xor(1).mul(layout.size)));
    });
    code.for('rest', left, middle, layout.size, move);
    code.for('rest', right, stop, layout.size, move);
    left.set(stop);
  });
}
