import { domainOf } from '../../ir/expressions/domain.ts';
import type { Call, Column, Expr } from '../../ir/expressions/expression.ts';
import { columnsIn, isVolatile, memoised } from '../../ir/expressions/traverse.ts';
import { batchedFunctionOf } from '../../ir/prebuilt/function.ts';
import { familyOf } from '../../ir/types.ts';
import { RecordLayout } from '../abi/record.ts';
import type { RunTimeValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import { type SqlValue, ZERO } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { type I32, Int, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { plainCallsIn } from './batched-calls.ts';
import type { Scope } from './scope.ts';
import { exprElement, variableFor } from './strict.ts';

/** A row's place in the dictionary of its segment. */
export interface DictionaryEntry {
  readonly code: I32;
  readonly isNull: I32 | undefined;
  /** A number above 0 that tells the dictionary from all others, if it is one that outlasts the morsel. */
  readonly dictionary: I32 | undefined;
  /** The most rows that the scan has. */
  readonly rows: RunTimeValue<number>;
}

/** A table takes the time of a few rows to clear for each slot. No segment has more entries than it has rows. */
const slotsFor = (rows: number): number => 2 ** Math.min(Math.max(Math.ceil(Math.log2(rows / 16)), 4), 16);

/** A slot starts with the code that it holds the result for, and with the stamp of that code's dictionary. */
const TAG_BYTES = 8;

const callsPrebuilt: (expr: Expr) => boolean = memoised(
  (expr) => (expr.kind === 'call' && batchedFunctionOf(expr) !== undefined) || expr.args.some(callsPrebuilt),
);

/** A number above 0 that differs in each morsel of a thread. */
const morselStamp = (kernel: Kernel): I32 =>
  kernel.once(morselStamp, () =>
    kernel.code.inPrologue(() => {
      const count = memory.i32(kernel.scratch('morsels', 4));
      kernel.code.store(count, count.value.add(1));
      return kernel.code.let('morsel.stamp', count.value);
    }),
  );

type Computation = (scope: Scope) => SqlValue;

/**
 * For text in the segment's dictionary, which may be too large to tabulate while planning, or not known until it is
 * read. Each thread has a table of results that the codes index. Unless a result `lasts`, it is forgotten with the morsel.
 */
export function oncePerEntry(
  result: Column,
  lasts: boolean,
  entry: DictionaryEntry,
  scope: Scope,
  compute: Computation,
): SqlValue {
  const { kernel } = scope;
  const { code } = kernel;
  const layout = new RecordLayout([result]);
  const size = TAG_BYTES + layout.size;
  const table = kernel.scratch(`${result.name}.results`, (run) => slotsFor(entry.rows(run)) * size);
  const mask = kernel.threadInput('slotMask', (run) => slotsFor(entry.rows(run)) - 1);
  const stamp = (lasts && entry.dictionary) || morselStamp(kernel);
  const key = code.let('entry', entry.isNull ? select(entry.isNull, i32(-1), entry.code) : entry.code);
  const tag = code.let('tag', stamp.to(64).shl(32).or(key.to(64, true)));
  const slot = code.address('slot', table.add(key.and(mask).mul(size)));
  const record = new RecordRef(layout, code.address('result', slot.add(TAG_BYTES)));
  code.when(memory.i64(slot).value.ne(tag), () => {
    record.set(code, result, compute(scope.inner()));
    code.store(memory.i64(slot), tag);
  });
  return record.get(result);
}

/** For an integer, which often is that of the row before. Where it seldom is, the branch is foreseen and costs little. */
function whenChanged(expr: Call, input: Int, isNull: I32, scope: Scope, compute: Computation): SqlValue {
  const { code } = scope.kernel;
  const [isKnown, latest, result] = code.inPrologue(() => {
    const kept = variableFor(expr, scope);
    kept.set({ native: ZERO[exprElement(expr)] });
    return [code.variable('isKnown', i32(0)), code.variable('latest', input.of(0)), kept] as const;
  });
  code.when(input.ne(latest).or(isNull).or(isKnown.not()), () => {
    result.set(compute(scope.inner()));
    latest.set(input);
    isKnown.set(isNull.not());
  });
  return result;
}

/** Computes a costly function of one column only for values that are new, where that is cheap to tell. */
export function unlessRepeated(expr: Expr, scope: Scope, compute: Computation): SqlValue | undefined {
  if (expr.kind !== 'call' || !callsPrebuilt(expr) || isVolatile(expr)) return undefined;
  const outermost = scope.kernel.once(unlessRepeated, () => ({ isOpen: false }));
  const [column, ...others] = outermost.isOpen ? [] : columnsIn([expr]);
  if (!column || others.length > 0 || plainCallsIn([expr]).length > 0) return undefined;
  const whole: Computation = (inner) => {
    outermost.isOpen = true;
    const value = compute(inner);
    outermost.isOpen = false;
    return value;
  };
  const entry = scope.entry(column);
  const result = { name: expr.operation.name, type: expr.type, domain: domainOf(expr) };
  // Text lies in the morsel's arena.
  if (entry) return oncePerEntry(result, familyOf(expr.type) !== 'text', entry, scope, whole);
  if (familyOf(column.type) !== 'exact' || !scope.has(column)) return undefined;
  const { native, isNull = i32(0) } = scope.column(column);
  return native instanceof Int ? whenChanged(expr, native, isNull, scope, whole) : undefined;
}
