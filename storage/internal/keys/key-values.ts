import type { TableSchema, UniqueKey } from '../../../ir/catalog.ts';
import { compareData, type Datum, type Scalar } from '../../../ir/scalar.ts';
import type { ComparisonKey } from '../../../ir/types/description.ts';
import type { SqlType } from '../../../ir/types.ts';
import { descriptionOf } from '../../../ir/types.ts';
import { hashDatum, mix } from '../../hash.ts';
import { scalarAt } from '../../vectors/vector.ts';
import { rowRange } from '../encodings/selection.ts';
import type { RowGroup } from '../segment.ts';
import { readVector } from '../segments/reader.ts';

/** One form for values that are stored differently but equal in SQL: both zeros, all NaNs, `1 day` and `24 hours`. */
function canonical(key: ComparisonKey | undefined, value: Datum): Datum {
  const compared = key ? key.of(value) : value;
  if (typeof compared !== 'number') return compared;
  return Number.isNaN(compared) ? NaN : compared + 0;
}

interface Part {
  readonly column: number;
  readonly type: SqlType;
  readonly comparisonKey: ComparisonKey | undefined;
}

/** Reads, hashes and compares the values of one key. */
export class KeyValues {
  private readonly parts: readonly Part[];

  constructor({ columns }: TableSchema, key: UniqueKey) {
    this.parts = key.columns.map((column) => {
      const { type } = columns[column];
      return { column, type, comparisonKey: descriptionOf(type).comparisonKey };
    });
  }

  at({ segments }: RowGroup, row: number): Scalar[] {
    return this.parts.map(({ column, type }) => scalarAt(readVector(segments[column], type, rowRange(row, 1)), 0));
  }

  /** Whether two results of {@link at} are equal. NULL equals nothing. */
  equal(first: readonly Scalar[], second: readonly Scalar[]): boolean {
    return this.parts.every(({ comparisonKey }, i) => {
      const [a, b] = [first[i], second[i]];
      return a !== null && b !== null && compareData(canonical(comparisonKey, a), canonical(comparisonKey, b)) === 0;
    });
  }

  /** Visits each row whose key has no NULL, deleted or not. */
  forEachHash({ segments, rows }: RowGroup, visit: (hash: number, row: number) => void): void {
    const hashes = new Int32Array(rows);
    const hasNull = new Uint8Array(rows);
    for (const { column, type, comparisonKey } of this.parts) {
      const { values, nulls } = readVector(segments[column], type, rowRange(0, rows));
      for (let row = 0; row < rows; row++) {
        hashes[row] = mix(hashes[row], hashDatum(canonical(comparisonKey, values[row])));
        if (nulls?.[row]) hasNull[row] = 1;
      }
    }
    for (let row = 0; row < rows; row++) if (!hasNull[row]) visit(hashes[row], row);
  }

  /** Whether statistics prove that the rows of a group have distinct keys. */
  provenDistinct({ segments }: RowGroup): boolean {
    return this.parts.some(({ column, comparisonKey }) => !comparisonKey && segments[column].unique);
  }

  /** Whether statistics prove that two groups have no key in common. */
  provenDisjoint(first: RowGroup, second: RowGroup): boolean {
    return this.parts.some(({ column, comparisonKey }) => {
      const [a, b] = [first.segments[column].range, second.segments[column].range];
      return !comparisonKey && a && b && (a.max < b.min || b.max < a.min);
    });
  }
}
