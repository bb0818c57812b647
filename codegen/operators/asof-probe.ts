import type { AsofProbe } from '../../ir/pipelines/program.ts';
import type { Scope } from '../expressions/scope.ts';
import { compareRows, fieldsOf } from '../stores/keys.ts';
import { StoreRef } from '../stores/store.ts';
import { hashOf } from '../values/hash.ts';
import { pinValue, type SqlValue } from '../values/native.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { type MemoryCell, memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import type { Consumer } from './consumer.ts';

/** This many bits of the keys' hash pick a cursor. */
const CURSOR_BITS = 16;

/** Where the latest search with these keys ended. Keys may share a cursor, since any start leads to the same end. */
function cursorFor({ kernel }: Scope, keys: readonly SqlValue[]): MemoryCell<I32> {
  if (keys.length === 0) return memory.i32(kernel.scratch('asof.cursor', 4));
  const slot = hashOf(kernel, keys).shrU(32 - CURSOR_BITS);
  return memory.i32(kernel.code.let('cursor', kernel.scratch('asof.cursors', 4 << CURSOR_BITS).add(slot.shl(2))));
}

/**
 * Counts the stored rows that sort before each row, by a galloping search: steps from the cursor double until they
 * pass the place, which is then found by halving. So a row takes time by the logarithm of its distance from the last.
 */
export function asofProbe({ store, keys, takesEqual, padded, mark }: AsofProbe, next: Consumer): Consumer {
  return {
    row(scope) {
      const { kernel } = scope;
      const { code } = kernel;
      const records = StoreRef.of(kernel, store);
      const { size } = records.layout;
      const sought = keys.map((key) => pinValue(code, 'sought', scope.value(key)));
      const addressOf = (position: I32) => code.address('record', position.mul(size).add(records.first.address));
      const signAt = (address: I32, count: number) =>
        compareRows(kernel, store.order.slice(0, count), fieldsOf(kernel, records.at(address)), (_, at) => sought[at]);

      const cursor = cursorFor(scope, sought.slice(0, -1));
      const count = code.hoist('count', records.fixed('used').divU(size));
      const [low, high] = [code.variable('low', i32(0)), code.variable('high', count)];
      const [probe, step] = [code.variable('probe', cursor.value), code.variable('step', i32(1))];
      code.while('gallop', low.ltU(high), () => {
        probe.set(select(probe.sub(low).ltU(high.sub(low)), probe, low.add(high).shrU(1)));
        const sign = signAt(addressOf(probe), keys.length);
        const isBefore = code.let('before', takesEqual ? sign.le(0) : sign.lt(0));
        low.set(select<I32>(isBefore, probe.add(1), low));
        high.set(select<I32>(isBefore, high, probe));
        probe.set(select(isBefore, probe.add(step), probe.sub(step)));
        step.set(step.shl(1).min(2 ** 29));
      });

      // For a row without a match, the record's address is 0.
      const match = code.variable('match', i32(0));
      code.store(cursor, low.sub(1).max(0));
      code.when(low, () => {
        const last = addressOf(low.sub(1));
        match.set(select(signAt(last, keys.length - 1), i32(0), last));
      });
      const joined = scope.inner().define(mark, { native: match.ne(0) });
      for (const [at, column] of padded.entries())
        joined.define(column, records.at(match).getOrNull(store.columns[at]));
      next.row(joined);
    },
  };
}
