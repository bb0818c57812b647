import { internalError } from '../../../ir/errors.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { Vector } from '../../vectors/vector.ts';
import { doublesOf, integersOf, type Sequence, wideIntegersOf } from '../encodings/sequence.ts';
import { withIds } from '../encodings/sequences/find-coding.ts';
import { type Limbs, limbsIn, readSafeIntegers } from '../encodings/sequences/limbs.ts';
import { ColumnBuilder } from './column-builder.ts';
import type { IndexedVector } from './indexed-vector.ts';
import { WideRows } from './wide-rows.ts';

/** Collects exact values or doubles. A NULL repeats the value before it, which keeps runs whole and deltas small. */
export class NumberBuilder extends ColumnBuilder {
  readonly exact: boolean;
  /** Arithmetic on doubles can leave an integer as -0. Adding 0 mends that, and adding -0 changes nothing. */
  private readonly zero: number;
  private readonly values: Float64Array;
  /** Made for the first integer that is not safe, whose place in `values` then holds NaN. */
  private wide: WideRows | undefined;
  /** The dictionary that the first rows come from, how many those are, and their places in it. */
  private origin: { entries?: ArrayLike<unknown>; rows: number; readonly ids: Uint16Array } | undefined;

  constructor(capacity: number, family: 'exact' | 'float') {
    super(capacity);
    this.exact = family === 'exact';
    this.zero = this.exact ? 0 : -0;
    this.values = new Float64Array(capacity);
  }

  /** Adds a double, or a safe integer that is not -0. */
  addNumber(value: number): void {
    this.values[this.count++] = value;
  }

  addNumbers(values: Float64Array): void {
    this.values.set(values, this.count);
    this.count += values.length;
  }

  /** Adds all the integers, or those in the given places. Anything may lie under a NULL. */
  addLimbs(limbs: Limbs, nulls?: Uint8Array, places?: Int32Array): void {
    const out = this.values.subarray(this.count, this.count + (places?.length ?? limbs.words.length / limbs.width));
    if (!readSafeIntegers(limbs, out, places)) {
      if (nulls) for (let i = 0; i < out.length; i++) if (nulls[i]) out[i] = 0;
      this.wideRows().fill(this.count, out, limbs, places);
    }
    this.count += out.length;
    if (nulls) this.markNulls(nulls);
  }

  addDatum(value: Datum): void {
    const nearest = Number(value);
    const isWide = this.exact && !Number.isSafeInteger(nearest);
    if (isWide) this.wideRows().set(this.count, BigInt(value));
    this.addNumber(isWide ? NaN : nearest + this.zero);
  }

  override addRows(vector: Vector, start: number, end: number): void {
    const { values, nulls } = vector;
    if (!(values instanceof Float64Array)) super.addRows(vector, start, end);
    else if (nulls) {
      for (let row = start; row < end; row++) nulls[row] ? this.addNull() : this.addNumber(values[row] + this.zero);
    } else {
      copy(values.subarray(start, end), this.zero, this.values.subarray(this.count));
      this.count += end - start;
    }
  }

  addIndexed({ entries, places, nulls }: IndexedVector, start: number, end: number): void {
    if ('bounds' in entries) throw internalError('text was added to a column of numbers');
    const [flags, some] = [nulls?.subarray(start, end), places.subarray(start, end)];
    this.noteIds(entries, some);
    if (entries instanceof Float64Array) {
      pick(entries, some, this.zero, this.values.subarray(this.count));
      this.count += end - start;
      if (flags) this.markNulls(flags);
    } else if (entries instanceof BigInt64Array) {
      this.addLimbs(limbsIn(entries, 8), flags, some);
    } else for (let row = start; row < end; row++) this.add(nulls?.[row] ? null : entries[places[row]]);
  }

  protected addGaps(count: number): void {
    for (let i = 0; i < count; i++) this.addNumber(0);
  }

  protected takeSequence(): Sequence {
    const values = this.values.subarray(0, this.count);
    const { origin } = this;
    const ids = origin?.rows === this.count ? origin.ids.subarray(0, this.count) : undefined;
    if (origin) [origin.entries, origin.rows] = [undefined, 0];
    if (this.nullCount > 0) this.fillGaps(ids);
    const sequence = !this.exact
      ? doublesOf(values)
      : this.wide?.isUsed
        ? wideIntegersOf(this.wide.take(values))
        : integersOf(values);
    return ids ? withIds(sequence, ids) : sequence;
  }

  /** A list with an entry for each row is no dictionary. */
  private noteIds(entries: ArrayLike<unknown>, places: Int32Array): void {
    if (this.count === 0 && entries.length < Math.min(places.length, GROUP_ROWS)) {
      this.origin ??= { rows: 0, ids: new Uint16Array(this.values.length) };
      this.origin.entries = entries;
    }
    const { origin } = this;
    if (origin?.entries !== entries || origin.rows !== this.count) return;
    origin.ids.set(places, this.count);
    origin.rows += places.length;
  }

  private wideRows(): WideRows {
    this.wide ??= new WideRows(this.values.length);
    return this.wide;
  }

  private fillGaps(ids: Uint16Array | undefined): void {
    if (this.nullCount === this.count) return void this.values.fill(0, 0, this.count);
    for (let row = 0, source = this.nulls.indexOf(0); row < this.count; row++) {
      if (this.nulls[row] === 0) source = row;
      else {
        this.values[row] = this.values[source];
        if (ids) ids[row] = ids[source];
        if (this.wide?.isUsed) this.wide.copy(source, row);
      }
    }
  }
}

function copy(values: Float64Array, zero: number, out: Float64Array): void {
  for (let i = 0; i < values.length; i++) out[i] = values[i] + zero;
}

function pick(entries: Float64Array, places: Int32Array, zero: number, out: Float64Array): void {
  for (let i = 0; i < places.length; i++) out[i] = entries[places[i]] + zero;
}
