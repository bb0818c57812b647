import type { Datum } from '../../ir/scalar.ts';
import { doublesOf, integersOf, type Sequence, wideIntegersOf } from '../encodings/sequence.ts';
import type { Vector } from '../vector.ts';
import { ColumnBuilder } from './column-builder.ts';

/** Collects exact values or doubles. A NULL repeats the value before it, which keeps runs whole and deltas small. */
export class NumberBuilder extends ColumnBuilder {
  private readonly exact: boolean;
  private readonly values: Float64Array;
  /** The integers that are not safe, by row. */
  private wide: (bigint | undefined)[] = [];

  constructor(capacity: number, family: 'exact' | 'float') {
    super(capacity);
    this.exact = family === 'exact';
    this.values = new Float64Array(capacity);
  }

  /** Adds a double, or a safe integer. */
  addNumber(value: number): void {
    this.values[this.count++] = value;
  }

  addDatum(value: Datum): void {
    const nearest = Number(value);
    if (this.exact && !Number.isSafeInteger(nearest)) this.wide[this.count] = BigInt(value);
    this.addNumber(nearest);
  }

  override addRows(vector: Vector, start: number, end: number): void {
    if (vector.nulls || !(vector.values instanceof Float64Array)) super.addRows(vector, start, end);
    else {
      this.values.set(vector.values.subarray(start, end), this.count);
      this.count += end - start;
    }
  }

  protected addGap(): void {
    this.addNumber(0);
  }

  protected takeSequence(): Sequence {
    const values = this.values.subarray(0, this.count);
    if (this.nullCount > 0) this.fillGaps();
    if (!this.exact) return doublesOf(values);
    const { wide } = this;
    this.wide = [];
    if (wide.length > 0) return wideIntegersOf(Array.from(values, (value, row) => wide[row] ?? BigInt(value)));
    // Integer arithmetic on doubles can leave -0, whose bits would set it apart from 0.
    for (let row = 0; row < values.length; row++) values[row] += 0;
    return integersOf(values);
  }

  private fillGaps(): void {
    if (this.nullCount === this.count) return;
    for (let row = 0, source = this.nulls.indexOf(0); row < this.count; row++) {
      if (this.nulls[row] === 0) source = row;
      else {
        this.values[row] = this.values[source];
        if (this.wide.length > 0) this.wide[row] = this.wide[source];
      }
    }
  }
}
