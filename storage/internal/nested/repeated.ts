import type { Format } from '../../../ir/format.ts';
import { GROUP_ROWS, isPaged, padded } from '../../../ir/formats/encoded.ts';
import type { ElementSpan, Repeated } from '../../../ir/formats/nested.ts';
import type { ScannedSegment } from '../../../ir/sources/row-group.ts';
import { validityOf } from '../../bitmap.ts';
import type { BlockScope } from '../../memory/block.ts';
import { HeapBytes } from '../../memory/heap-bytes.ts';
import type { Memory } from '../../memory/memory.ts';
import { once } from '../../once.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../encodings/selection.ts';
import type { ReadInto, SegmentReaders } from './assemble.ts';

const scratch = once(() => new Int32Array(GROUP_ROWS));

/** A scan asks for one span again and again. This holds no block alive, as those have owners. */
let latest: ElementSpan | undefined;

/** Lengths are read so many at a time, until the span is full. */
const STEP_ROWS = 4096;

/** For each element of a span, the row of its list. They hold until the next call. */
export function parentRows(span: ElementSpan, readNumbers: SegmentReaders['numbers']): Selection {
  const [{ lengths, firstRow, skipped, count }, rows] = [span, scratch()];
  if (latest?.lengths !== lengths || latest.firstRow !== firstRow || latest.skipped !== skipped) {
    latest = undefined;
    const some = new Float64Array(STEP_ROWS);
    for (let first = firstRow, at = 0, end = -skipped; at < count && first < lengths.rows; first += STEP_ROWS) {
      const taken = Math.min(STEP_ROWS, lengths.rows - first);
      readNumbers(lengths, rowRange(first, taken), some);
      for (let i = 0; i < taken; i++) for (end = Math.min(count, end + some[i]); at < end; ) rows[at++] = first + i;
    }
    latest = span;
  }
  return pickedRows(rows, count);
}

/** Reads each parent's value once, and spreads it over the parent's elements. */
export function readRepeated<Out extends { [at: number]: unknown }>(
  { children: [lengths, values], ...span }: Repeated,
  rows: Selection,
  out: Out,
  readNumbers: SegmentReaders['numbers'],
  read: ReadInto<Out>,
): void {
  const parents = parentRows({ ...span, lengths }, readNumbers);
  const [distinct, places] = [new Int32Array(rows.count), new Int32Array(rows.count)];
  let last = -1;
  for (let i = 0; i < rows.count; i++) {
    const parent = rowAt(parents, rowAt(rows, i));
    if (last < 0 || parent !== distinct[last]) distinct[++last] = parent;
    places[i] = last;
  }
  read(values, pickedRows(distinct, last + 1), out);
  for (let i = rows.count - 1; i > 0; i--) out[i] = out[places[i]];
}

/** A column's segment with a row for each element of a span. Only its NULLs are spelt out. */
export function repeatedSegment(
  memory: Memory,
  span: ElementSpan,
  values: ScannedSegment,
  read: SegmentReaders,
): ScannedSegment {
  const { lengths, firstRow, skipped, count } = span;
  const encoded: Repeated = { kind: 'repeated', children: [lengths, values], firstRow, skipped, count };
  const segment = { block: values.block, encoded, rows: count, nullCount: 0, validity: undefined, range: values.range };
  if (values.nullCount === 0)
    return isPaged(values.encoded) ? { ...segment, encoded: { ...encoded, paged: true } } : segment;
  const nulls = new Uint8Array(count);
  read.nulls(values, parentRows(span, read.numbers), nulls);
  let nullCount = 0;
  for (let i = 0; i < count; i++) nullCount += nulls[i];
  return { ...segment, block: new HeapBytes(memory, [validityOf(nulls)]), nullCount, validity: 0 };
}

/** The lengths of a file's lists, as a segment. */
export function storedLengths(lengths: Int32Array, blocks: BlockScope): ScannedSegment {
  const array = new Int32Array(padded(lengths.length));
  array.set(lengths);
  const [block, encoded] = [
    blocks.store(new Uint8Array(array.buffer)),
    { kind: 'plain', element: 'i32', offset: 0 } as const,
  ];
  return { block, encoded, rows: lengths.length, nullCount: 0, validity: undefined, range: undefined };
}

/** The format of a column that is repeated by such lengths. */
export const repeatedFormat = (values: Format): Format => ({
  kind: 'repeated',
  parts: [{ kind: 'plain', element: 'i32', parts: [] }, values],
});
