import { canFail, domainOf } from '../../ir/expressions/domain.ts';
import type { Call, Column } from '../../ir/expressions/expression.ts';
import { familyOf } from '../../ir/types.ts';
import { RecordLayout } from '../abi/record.ts';
import type { RunTimeValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import type { Native, SqlValue } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { allOf, type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import type { Scope } from './scope.ts';

/** A row's place in the dictionary of its segment. */
export interface DictionaryEntry {
  readonly code: I32;
  readonly count: I32;
  valueAt(code: I32): Native;
  /** A number above 0 that tells the dictionary from all others, if it is one that outlasts the morsel. */
  readonly dictionary: I32 | undefined;
}

/** The same, with what its scan knows. */
export interface ScannedEntry extends DictionaryEntry {
  readonly isNull: I32 | undefined;
  readonly row: I32;
  readonly morsel: readonly [start: I32, end: I32];
  /** The most rows that the table has. */
  readonly rows: RunTimeValue<number>;
}

/** A table takes the time of a few rows to clear for each slot. No segment has more entries than it has rows. */
const slotsFor = (rows: number): number => 2 ** Math.min(Math.max(Math.ceil(Math.log2(rows / 16)), 4), 16);

/** A slot starts with the code that it holds the result for, and with the stamp of that code's dictionary. */
const TAG_BYTES = 8;

/** A number above 0 that differs in each morsel of a thread. */
const morselStamp = (kernel: Kernel): I32 =>
  kernel.once(morselStamp, () =>
    kernel.code.inPrologue(() => {
      const count = memory.i32(kernel.scratch('morsels', 4));
      kernel.code.store(count, count.value.add(1));
      return kernel.code.let('morsel.stamp', count.value);
    }),
  );

/** After misses of one in so many entries, it is judged whether to compute them all. */
const SAMPLE = 32;

/**
 * Counts a miss, and tells whether the rest of the morsel would have about as many as there are entries. To go through
 * those in order is then several times quicker: their text comes from the cache, and neighbours take the same branches.
 */
function paysToFill({ code }: Kernel, { count, row, morsel: [start, end] }: ScannedEntry, mask: I32): I32 {
  const misses = code.inPrologue(() => code.variable('misses', i32(0)));
  misses.set(misses.add(1));
  const foreseen = misses.to(64).mul(end.sub(row).to(64)).mul(4);
  const isDense = foreseen.ge(count.to(64).mul(row.sub(start).add(1).to(64)).mul(3));
  return code.let('fills', allOf([misses.eq(count.divU(SAMPLE).add(SAMPLE)), count.sub(1).leU(mask), isDense]));
}

/**
 * A segment's dictionary may be too large to tabulate while planning, or not known until it is read. So each thread has
 * a table of results that the codes index. Unless a result `lasts`, it is forgotten with the morsel.
 */
function resultTable(kernel: Kernel, result: Column, lasts: boolean, entry: ScannedEntry) {
  const { code } = kernel;
  const layout = new RecordLayout([result]);
  const size = TAG_BYTES + layout.size;
  const table = kernel.scratch(`${result.name}.results`, (run) => slotsFor(entry.rows(run)) * size);
  const mask = kernel.threadInput('slotMask', (run) => slotsFor(entry.rows(run)) - 1);
  const stamp = (lasts && entry.dictionary) || morselStamp(kernel);
  const slotOf = (key: I32) => {
    const address = code.address('slot', table.add(key.and(mask).mul(size)));
    const record = new RecordRef(layout, code.address('result', address.add(TAG_BYTES)));
    return { record, held: memory.i64(address), tag: stamp.to(64).shl(32).or(key.to(64, true)) };
  };
  const key = code.let('entry', entry.isNull ? select(entry.isNull, i32(-1), entry.code) : entry.code);
  return { key, mask, slotOf, own: slotOf(key) };
}

/** Does some work only for the first row that has each entry. */
export function oncePerEntry(
  result: Column,
  lasts: boolean,
  entry: ScannedEntry,
  scope: Scope,
  compute: (scope: Scope) => SqlValue,
): SqlValue {
  const { code } = scope.kernel;
  const { record, held, tag } = resultTable(scope.kernel, result, lasts, entry).own;
  code.when(held.value.ne(tag), () => {
    record.set(code, result, compute(scope.inner()));
    code.store(held, tag);
  });
  return record.get(result);
}

/** The same for a function of the text alone, which may also be computed ahead of the rows. */
export function callByEntry(
  kernel: Kernel,
  call: Call,
  entry: ScannedEntry,
  compute: (text: SqlValue) => SqlValue,
): SqlValue {
  const { code } = kernel;
  const { isNull } = entry;
  const result = { name: call.operation.name, type: call.type, domain: domainOf(call) };
  // Text lies in the morsel's arena.
  const { key, mask, slotOf, own } = resultTable(kernel, result, familyOf(call.type) !== 'text', entry);
  code.when(own.held.value.ne(own.tag), () => {
    // An entry that no row has must not fail. The slot for NULL may be an entry's too, so a NULL fills no others.
    const fills = canFail(call) ? i32(0) : code.let('fills', paysToFill(kernel, entry, mask).and(key.ge(0)));
    const next = code.variable('next', select(fills, i32(0), key));
    code.loop('each_entry', (again) => {
      const { record, held, tag } = slotOf(next);
      const text = { native: entry.valueAt(code.let('code', next.max(0))), isNull: isNull && next.lt(0) };
      record.set(code, result, compute(text));
      code.store(held, tag);
      next.set(next.add(1));
      again.jumpIf(fills.and(next.ltU(entry.count)));
    });
  });
  return own.record.get(result);
}
