import {
  type Dictionary,
  type Encoded,
  GROUP_ROWS,
  type Plain,
  type RunBitmap,
  type RunLength,
} from '../../../ir/formats/encoded.ts';
import { contains, type Range, SAFE_INTEGERS } from '../../../ir/range.ts';
import { familyOf, type SqlType } from '../../../ir/types.ts';
import { ELEMENT_BYTES } from '../../internal/encodings/arrangements/plain.ts';
import { StoredDictionary } from '../../internal/encodings/dictionary-entries.ts';
import { type DecodingSource, numbersAt } from '../../internal/encodings/encoding.ts';
import { lastRowsIn } from '../../internal/encodings/modules/run-bitmap.ts';
import { rowRange } from '../../internal/encodings/selection.ts';
import type { RowGroup, Segment } from '../../internal/segment.ts';
import { liveSelection } from '../../internal/segments/live-rows.ts';
import { readNulls, readUtf8, withSource } from '../../internal/segments/reader.ts';
import { takeColumn } from '../../internal/transient/take-rows.ts';
import type { TransientColumn } from '../../internal/transient/transient-rows.ts';
import { once } from '../../once.ts';
import { columnOfVector, doubleColumn } from './from-vectors.ts';
import { type Coding, codeColumn, type OutputSlice, type PickedColumn, utf8Column } from './output-rows.ts';
import { symbolCoding } from './symbol-codings.ts';

type CodedColumn = [TransientColumn, Coding?];

const copied = (view: DataView, offset: number, length: number): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset + offset, length).slice();

function plainColumn({ element, offset }: Pick<Plain, 'element' | 'offset'>, count: number, view: DataView) {
  if (element === 'text') {
    const bounds = new Uint32Array(view.buffer, view.byteOffset + offset, count + 1);
    const ends = new Uint32Array(count);
    for (let row = 0; row < count; row++) ends[row] = bounds[row + 1] - bounds[0];
    return utf8Column(copied(view, offset + bounds[0], ends[count - 1]), ends);
  }
  const values = copied(view, offset, count * ELEMENT_BYTES[element]);
  if (element === 'f64') return doubleColumn(new Float64Array(values.buffer), undefined);
  if (element === 'i32') return doubleColumn(new Float64Array(new Int32Array(values.buffer)), undefined);
  const format = { kind: 'integers', bytes: element === 'i64' ? 8 : 16 } as const;
  return { format, values, ends: undefined, nulls: undefined };
}

/** Serves one column after another, as fresh memory is slow and brings on garbage collections. */
const scratch = once(() => new Float64Array(GROUP_ROWS));

/** Integers from `base` up to `base + span`, in as few bytes as they need. What lies under a NULL may be lost. */
function offsetColumn(
  source: DecodingSource,
  encoded: Encoded,
  count: number,
  base: number,
  span: number,
): TransientColumn {
  const numbers = scratch().subarray(0, count);
  source.numbers(encoded, rowRange(0, count), numbers);
  if (base !== 0) for (let row = 0; row < count; row++) numbers[row] -= base;
  const offsets = new (span < 2 ** 8 ? Uint8Array : span < 2 ** 16 ? Uint16Array : Uint32Array)(numbers);
  return codeColumn(offsets, base);
}

/** For each row, the number of its run. */
function runNumbers(encoded: RunLength | RunBitmap, rows: number, source: DecodingSource): Uint16Array {
  const lastRows =
    encoded.kind === 'rle'
      ? numbersAt(source, encoded.ends, rowRange(0, encoded.runs))
      : lastRowsIn(encoded, rows, source.view);
  const numbers = new Uint16Array(rows);
  for (let row = 0, run = 0; row < rows; row++) {
    numbers[row] = run;
    if (row === lastRows[run]) run++;
  }
  return numbers;
}

/** Reads one column of a stored table. Each segment keeps its own dictionary or symbols, and no text is decoded. */
class SegmentReader {
  #latest: { readonly dictionary: Dictionary; readonly coding: Coding } | undefined;

  constructor(private readonly type: SqlType) {}

  read(segment: Segment): CodedColumn {
    const { rows, range, nullCount } = segment;
    const bounds = familyOf(this.type) === 'exact' ? range : undefined;
    const lists = segment.encoded.kind === 'list' && readUtf8(segment, rowRange(0, rows));
    const [column, coding]: CodedColumn = lists
      ? [utf8Column(lists.bytes, lists.bounds.subarray(1))]
      : withSource(segment, (source) => this.#read(segment.encoded, rows, bounds, source));
    const nulls = nullCount > 0 ? new Uint8Array(rows) : undefined;
    if (nulls) readNulls(segment, rowRange(0, rows), nulls);
    return [{ ...column, nulls }, coding];
  }

  #read(encoded: Encoded, count: number, range: Range | undefined, source: DecodingSource): CodedColumn {
    const rows = rowRange(0, count);
    if (encoded.kind === 'plain') return [plainColumn(encoded, count, source.view)];
    if (encoded.kind === 'dict' && encoded.dictionary instanceof StoredDictionary)
      return [
        offsetColumn(source, encoded.codes, count, 0, encoded.dictionary.count),
        this.#codingOf(encoded.dictionary),
      ];
    if (encoded.kind === 'fsst') {
      const ends = new Uint32Array(numbersAt(source, encoded.ends, rows));
      return [utf8Column(copied(source.view, encoded.offset, ends[count - 1]), ends), symbolCoding(encoded.dictionary)];
    }
    if (!range || contains(SAFE_INTEGERS, range)) {
      const span = range ? Number(range.max - range.min) : Infinity;
      if (range && span < 2 ** 32) return [offsetColumn(source, encoded, count, Number(range.min), span)];
      return [doubleColumn(numbersAt(source, encoded, rows), undefined)];
    }
    if ((encoded.kind === 'rle' || encoded.kind === 'rle_bitmap') && encoded.values.kind === 'plain') {
      const column = plainColumn(encoded.values, encoded.runs, source.view);
      return [
        codeColumn(runNumbers(encoded, count, source)),
        { entries: { column, count: encoded.runs, areDistinct: false } },
      ];
    }
    const values: bigint[] = [];
    source.bigints(encoded, rows, values);
    return [columnOfVector({ type: this.type, values, nulls: undefined }, count)];
  }

  #codingOf(dictionary: StoredDictionary): Coding {
    if (this.#latest?.dictionary !== dictionary) {
      const { element, count } = dictionary.layout;
      const column = dictionary.block.read((view) => plainColumn({ element, offset: 0 }, count, view));
      this.#latest = { dictionary, coding: { entries: { column, count, areDistinct: true } } };
    }
    return this.#latest.coding;
  }
}

/** Some columns of a stored table, a row group at a time, with no query in between. */
export async function* slicesOfGroups(
  groups: readonly RowGroup[],
  columns: readonly PickedColumn[],
  pause: () => Promise<void>,
): AsyncIterable<OutputSlice> {
  const readers = columns.map(({ type }) => new SegmentReader(type));
  for (const group of groups) {
    const { picks, count } = liveSelection(group);
    if (count === 0) continue;
    const read: CodedColumn[] = [];
    for (const [at, reader] of readers.entries()) {
      const [column, coding] = reader.read(group.segments[columns[at].position]);
      read.push([picks ? takeColumn(column, picks.subarray(0, count)) : column, coding]);
      await pause();
    }
    yield { columns: read.map(([column]) => column), codings: read.map(([, coding]) => coding), start: 0, end: count };
  }
}
