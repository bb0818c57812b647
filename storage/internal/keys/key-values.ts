import type { TableSchema, UniqueKey } from '../../../ir/catalog.ts';
import type { Range } from '../../../ir/range.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { ComparisonKey } from '../../../ir/types/description.ts';
import { descriptionOf, familyOf, type SqlType } from '../../../ir/types.ts';
import { hashDatum, mix } from '../../hash.ts';
import { hashTexts } from '../../kernels/values.ts';
import { encodeTexts } from '../../utf8.ts';
import { compactDatum, type Rows, type Vector } from '../../vectors/vector.ts';
import { numbersAt } from '../encodings/encoding.ts';
import { rowRange, type Selection } from '../encodings/selection.ts';
import { symbolTableOf } from '../encodings/symbols/symbol-table.ts';
import type { RowGroup, Segment } from '../segment.ts';
import { readNulls, readUtf8, readVector, withSource } from '../segments/reader.ts';

/** One form for values that are stored differently but equal in SQL: both zeros, all NaNs, `1 day` and `24 hours`. */
function canonical(key: ComparisonKey | undefined, value: Datum): Datum {
  const compared = key ? key.of(value) : value;
  if (typeof compared !== 'number') return compactDatum(compared);
  return Number.isNaN(compared) ? NaN : compared + 0;
}

interface Part {
  readonly column: number;
  readonly type: SqlType;
  readonly comparisonKey: ComparisonKey | undefined;
}

const isPlainText = ({ type, comparisonKey }: Part): boolean => !comparisonKey && familyOf(type) === 'text';

function hashValues(part: Part, { values, nulls }: Vector, count: number): Int32Array {
  if (isPlainText(part)) return hashTexts(encodeTexts(count, (row) => (nulls?.[row] ? '' : String(values[row]))));
  const hashes = new Int32Array(count);
  for (let row = 0; row < count; row++)
    if (!nulls?.[row]) hashes[row] = hashDatum(canonical(part.comparisonKey, values[row]));
  return hashes;
}

/** The kernel needs room for eight bytes of text for each code. */
const MAX_KERNEL_CODES = 2 ** 22;

/** Hashes a segment's texts without making strings of them, unless its format makes those as quickly. */
function hashStoredTexts(segment: Segment): Int32Array | undefined {
  const [{ encoded, block }, all] = [segment, rowRange(0, segment.rows)];
  if (encoded.kind === 'fsst' && block.size <= MAX_KERNEL_CODES) {
    const table = symbolTableOf(encoded.dictionary);
    return withSource(segment, (source) => {
      const [{ buffer, byteOffset }, ends] = [source.view, numbersAt(source, encoded.ends, all)];
      return table.hash(new Uint8Array(buffer, byteOffset + encoded.offset, ends[ends.length - 1]), ends);
    });
  }
  const texts = readUtf8(segment, all);
  return texts && hashTexts(texts);
}

function mixIn(hashes: Int32Array, column: Int32Array, nulls: Uint8Array | undefined): void {
  for (let row = 0; row < hashes.length; row++)
    hashes[row] = nulls?.[row] || hashes[row] === 0 ? 0 : mix(hashes[row], column[row]) || 1;
}

/** The columns of a key, or of an index whose values may repeat. */
export type IndexedColumns = Pick<UniqueKey, 'columns'>;

/** For each column of a key, bounds on some rows' values, where they are known. */
export type KeyRanges = readonly ({ readonly [Side in keyof Range]: number | bigint } | undefined)[];

/** Reads, hashes and compares the values of one key. Its `Rows` have a vector for each column of the key. */
export class KeyValues {
  private readonly parts: readonly Part[];

  constructor({ columns }: TableSchema, key: IndexedColumns) {
    this.parts = key.columns.map((column) => {
      const { type } = columns[column];
      return { column, type, comparisonKey: descriptionOf(type).comparisonKey };
    });
  }

  read({ segments, rows }: RowGroup, selection: Selection = rowRange(0, rows)): Rows {
    const vectors = this.parts.map(({ column, type }) => readVector(segments[column], type, selection));
    return { count: selection.count, vectors };
  }

  /** Whether the keys in two rows, which have no NULL, are equal. */
  equal(first: Rows, firstRow: number, second: Rows, secondRow: number): boolean {
    return this.parts.every(({ comparisonKey }, i) =>
      Object.is(
        canonical(comparisonKey, first.vectors[i].values[firstRow]),
        canonical(comparisonKey, second.vectors[i].values[secondRow]),
      ),
    );
  }

  /** A hash for each of at most a group's rows. It is 0 just where the key has a NULL, and so equals no other. */
  hashesOf({ count, vectors }: Rows): Int32Array {
    const hashes = new Int32Array(count).fill(1);
    for (const [i, vector] of vectors.entries()) mixIn(hashes, hashValues(this.parts[i], vector, count), vector.nulls);
    return hashes;
  }

  /** The same for all the rows of a group, deleted or not. Text is hashed as it is stored, without making strings. */
  hashesIn({ segments, rows }: RowGroup): Int32Array {
    const [hashes, all] = [new Int32Array(rows).fill(1), rowRange(0, rows)];
    for (const part of this.parts) {
      const segment = segments[part.column];
      const nulls = new Uint8Array(rows);
      readNulls(segment, all, nulls);
      const ofTexts = isPlainText(part) ? hashStoredTexts(segment) : undefined;
      mixIn(hashes, ofTexts ?? hashValues(part, readVector(segment, part.type, all), rows), nulls);
    }
    return hashes;
  }

  /** Whether statistics prove that the rows of a group have distinct keys. */
  provenDistinct({ segments }: RowGroup): boolean {
    return this.parts.some(({ column, comparisonKey }) => !comparisonKey && segments[column].unique);
  }

  rangesIn({ segments }: RowGroup): KeyRanges {
    return this.parts.map(({ column, comparisonKey }) => (comparisonKey ? undefined : segments[column].range));
  }

  rangesOf({ count, vectors }: Rows): KeyRanges {
    return this.parts.map(({ type, comparisonKey }, i) => {
      if (comparisonKey || familyOf(type) !== 'exact') return undefined;
      const { values, nulls } = vectors[i];
      let [min, max]: (number | bigint)[] = [Infinity, -Infinity];
      for (let row = 0; row < count; row++) {
        const value = values[row];
        if (nulls?.[row] || typeof value === 'string') continue;
        if (value < min) min = value;
        if (value > max) max = value;
      }
      return { min, max };
    });
  }

  /** Whether a group may have a key within these ranges. */
  overlaps(group: RowGroup, ranges: KeyRanges): boolean {
    return this.parts.every(({ column }, i) => {
      const [a, b] = [group.segments[column].range, ranges[i]];
      return !a || !b || (a.max >= b.min && b.max >= a.min);
    });
  }
}
