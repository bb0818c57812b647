import type { Column } from '../../../../ir/expressions/expression.ts';
import type { JoinStore } from '../../../../ir/pipelines/stores.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import { familyOf } from '../../../../ir/types.ts';
import { NO_ROW } from '../../../../storage/vectors/gather.ts';
import type { Rows, Vector } from '../../../../storage/vectors/vector.ts';
import { inSlices, ready } from '../../slices.ts';
import type { Account } from '../budget.ts';
import type { Scratch } from '../scratch.ts';
import { ColumnBuffer } from './column-buffer.ts';
import { denseDirectory, hashDirectory, isDense, type JoinDirectory, type KeyRange } from './join-directory.ts';
import { KeySet } from './key-set.ts';
import { forEachBatch, type StoredRows } from './stored-rows.ts';

/** A key set may be this large, however few keys it has. Its untouched parts cost no time. */
const MAX_KEY_SET_BYTES = 2 ** 23;

/**
 * The build side of a join: rows with equal keys form a chain, in order of arrival. It ignores the store's layout,
 * and chooses its directory by the keys that really came.
 */
export class JoinTable implements StoredRows {
  count = 0;
  /** For each row, the next of its chain, or {@link NO_ROW}. */
  next: Int32Array = new Int32Array(0);
  /** No chain has a second row. */
  unique = true;
  /** 1 for each row that a probe has matched, if the store asks for that. */
  matched: Float64Array | undefined;
  /** For each key, bounds outside which no value matches, if they are known. */
  keyBounds: readonly (KeyRange | undefined)[] = [];
  /** Present if the store asks for one, and has one key in a narrow range. */
  keySet: KeySet | undefined;
  readonly #store: JoinStore;
  readonly #account: Account;
  readonly #keys: readonly ColumnBuffer[];
  readonly #payload: readonly ColumnBuffer[];
  #directory: JoinDirectory = denseDirectory({ min: 0, max: -1 });
  #heads = new Int32Array(1);

  constructor(store: JoinStore, account: Account) {
    this.#store = store;
    this.#account = account;
    this.#keys = store.keys.map(({ type }) => new ColumnBuffer(type, account));
    this.#payload = store.payload.map(({ type }) => new ColumnBuffer(type, account));
  }

  *append(keys: readonly Vector[], payload: readonly Vector[], count: number): Resumable {
    for (const [i, buffer] of this.#keys.entries()) yield* buffer.append(keys[i], count);
    for (const [i, buffer] of this.#payload.entries()) yield* buffer.append(payload[i], count);
    this.count += count;
  }

  *finish(): Resumable {
    const { keys, nullsMatch, matched } = this.#store;
    const isRanged = (k: number) => familyOf(keys[k].type) === 'exact' && !nullsMatch[k];
    const ranges: (KeyRange | undefined)[] = [];
    for (const [k, buffer] of this.#keys.entries()) ranges.push(isRanged(k) ? yield* rangeOf(buffer) : undefined);
    this.keyBounds = this.count > 0 ? ranges : keys.map(() => ({ min: 1, max: 0 }));
    const [range] = ranges;
    const dense = keys.length === 1 && range && isDense(range, this.count);
    this.#directory = dense ? denseDirectory(range) : yield* hashDirectory(this.#keys, this.count, this.#account);
    yield* this.#link();
    const narrow = keys.length === 1 && range && (dense || range.max - range.min < MAX_KEY_SET_BYTES);
    if (narrow && this.#store.keySet) this.keySet = yield* KeySet.of(range, this.#keys[0], this.#account);
    if (matched) this.matched = this.#account.allocate(Float64Array, this.count);
  }

  /** For each row of keys, the first row of its chain, or {@link NO_ROW}. */
  find(keys: readonly Vector[], scratch: Scratch): Int32Array {
    return this.#directory.findHeads(keys, scratch, this.#heads)[0];
  }

  /**
   * Counts the rows of keys that have a chain, and gives the first row of each chain. Unless that is all the rows, as it
   * mostly is behind a scan's key filter, it lists them in `kept`.
   */
  findMatching(keys: readonly Vector[], scratch: Scratch, kept: Int32Array): [count: number, heads: Int32Array] {
    const [rows, allFound] = this.#directory.findHeads(keys, scratch, this.#heads);
    return [allFound ? scratch.count : dropMisses(rows, scratch.count, kept), rows];
  }

  /** Lists the rows of keys that have a chain, and counts them. */
  findPresent(keys: readonly Vector[], scratch: Scratch, kept: Int32Array): number {
    if (this.keySet) return this.keySet.findPresent(keys[0], scratch, kept);
    return dropMisses(this.find(keys, scratch), scratch.count, kept);
  }

  columns(): Map<Column, Vector> {
    const { payload, matched } = this.#store;
    const columns = new Map<Column, Vector>(payload.map((column, i) => [column, this.#payload[i]]));
    if (matched && this.matched) columns.set(matched, { type: matched.type, values: this.matched, nulls: undefined });
    return columns;
  }

  contents(): Resumable<Rows> {
    const { count } = this;
    const { matched } = this.#store;
    const flags = matched
      ? [{ type: matched.type, values: this.matched ?? new Float64Array(count), nulls: undefined }]
      : [];
    return ready({ count, vectors: [...this.#keys, ...this.#payload, ...flags] });
  }

  /** `next` first holds each row's bucket. Pushing the rows onto their chains backwards then keeps their order. */
  *#link(): Resumable {
    const { count } = this;
    const next = this.#account.allocate(Int32Array, count);
    yield* forEachBatch(this.#keys, count, (keys, scratch, first) => {
      next.set(this.#directory.find(keys, scratch).subarray(0, scratch.count), first);
    });
    for (const [k, { nulls }] of this.#keys.entries()) {
      if (!nulls || this.#store.nullsMatch[k]) continue;
      yield* inSlices(count, (start, end) => {
        for (let row = start; row < end; row++) if (nulls[row]) next[row] = NO_ROW;
      });
    }
    const heads = this.#account.allocate(Int32Array, this.#directory.buckets + 1);
    yield* inSlices(count, (start, end) => {
      for (let row = count - 1 - start; row > count - 1 - end; row--) {
        const bucket = next[row];
        if (bucket === NO_ROW) continue;
        next[row] = heads[bucket + 1] - 1;
        heads[bucket + 1] = row + 1;
        if (next[row] !== NO_ROW) this.unique = false;
      }
    });
    this.next = next;
    this.#heads = heads;
  }
}

/** Closes up the stored rows that were found, and lists their former places in `kept`. */
function dropMisses(rows: Int32Array, count: number, kept: Int32Array): number {
  let found = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    kept[found] = i;
    rows[found] = row;
    found += +(row !== NO_ROW);
  }
  return found;
}

function* rangeOf({ values, nulls, count }: ColumnBuffer): Resumable<KeyRange | undefined> {
  if (!(values instanceof Float64Array)) return undefined;
  const range = { min: Infinity, max: -Infinity };
  yield* inSlices(count, (start, end) => {
    for (let row = start; row < end; row++) {
      if (nulls?.[row]) continue;
      if (values[row] < range.min) range.min = values[row];
      if (values[row] > range.max) range.max = values[row];
    }
  });
  return range;
}
