import type { Datum, Scalar } from '../../../ir/scalar.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { Sequence } from '../encodings/sequence.ts';
import type { IndexedVector } from './indexed-vector.ts';

/** The contents of one segment, with a filler under each NULL. */
export interface ColumnValues {
  readonly sequence: Sequence;
  readonly nullCount: number;
  /** 1 for each NULL. It is empty if there is none. */
  readonly nulls: Uint8Array;
  /** The bytes of UTF-8 in a text column. Its sequence would have to spell out its rows to tell. */
  readonly textBytes?: number;
}

/** Collects the values of one segment, uncompressed, in buffers that serve for one segment after another. */
export abstract class ColumnBuilder {
  protected count = 0;
  protected nullCount = 0;
  protected readonly nulls: Uint8Array;

  constructor(capacity: number) {
    this.nulls = new Uint8Array(capacity);
  }

  /** Adds a value that is not NULL. */
  abstract addDatum(value: Datum): void;

  /** Adds the rows of an indexed vector from `start` up to `end`. */
  abstract addIndexed(vector: IndexedVector, start: number, end: number): void;

  /** Adds rows whose values {@link takeSequence} will fill in. */
  protected abstract addGaps(count: number): void;

  protected abstract takeSequence(): Sequence;

  addNull(): void {
    this.nulls[this.count] = 1;
    this.nullCount++;
    this.addGaps(1);
  }

  addNulls(count: number): void {
    this.nulls.fill(1, this.count, this.count + count);
    this.nullCount += count;
    this.addGaps(count);
  }

  /** Turns some of the latest rows into NULLs, given a flag for each. Text must be empty there. */
  markNulls(flags: Uint8Array): void {
    if (!flags.includes(1)) return;
    this.nulls.set(flags, this.count - flags.length);
    for (const flag of flags) this.nullCount += flag;
  }

  add(value: Scalar): void {
    if (value === null) this.addNull();
    else this.addDatum(value);
  }

  /** Adds the rows of a vector from `start` up to `end`. */
  addRows({ values, nulls }: Vector, start: number, end: number): void {
    for (let row = start; row < end; row++) this.add(nulls?.[row] ? null : values[row]);
  }

  /** Empties the builder. What it returns holds only until the next value is added. */
  take(): ColumnValues {
    const nulls = this.nulls.slice(0, this.nullCount > 0 ? this.count : 0);
    const values = { sequence: this.takeSequence(), nullCount: this.nullCount, nulls };
    this.nulls.fill(0, 0, nulls.length);
    this.count = 0;
    this.nullCount = 0;
    return values;
  }
}
