import { expected } from '../../../ir/errors.ts';
import { type Encoded, padded } from '../../../ir/formats/encoded.ts';
import { contains, SAFE_INTEGERS } from '../../../ir/range.ts';
import type { EncodedSegment } from '../../../ir/sources/row-group.ts';
import { familyOf, type SqlType } from '../../../ir/types.ts';
import { bitAt } from '../../bitmap.ts';
import { decodeTexts } from '../../utf8.ts';
import { compactDatum, type Vector } from '../../vectors/vector.ts';
import { type DecodingSource, numbersAt } from '../encodings/encoding.ts';
import { encodingOf } from '../encodings/registry.ts';
import { rowAt, type Selection } from '../encodings/selection.ts';
import type { Utf8 } from '../encodings/sequence.ts';
import { assembleLists, type SegmentReaders } from '../nested/assemble.ts';
import { readRepeated } from '../nested/repeated.ts';

// Decodes segments without generated code. Each function pins the segment, and fills the first `rows.count` places
// of `out`. A row that is NULL yields its filler.

class SegmentView implements DecodingSource {
  readonly view: DataView;

  constructor(view: DataView) {
    this.view = view;
  }

  numbers(encoded: Encoded, rows: Selection, out: Float64Array): void {
    expected(encodingOf(encoded.kind).readNumbers, 'number decoder')(encoded, rows, out, this);
  }

  bigints(encoded: Encoded, rows: Selection, out: bigint[]): void {
    const { readBigints } = encodingOf(encoded.kind);
    if (readBigints) readBigints(encoded, rows, out, this);
    else for (const [i, value] of numbersAt(this, encoded, rows).entries()) out[i] = BigInt(value);
  }
}

/** Pins a segment for a reader of any of its parts. */
export const withSource = <T>({ block }: EncodedSegment, reader: (source: DecodingSource) => T): T =>
  block.read((view) => reader(new SegmentView(view)));

function read(segment: EncodedSegment, rows: Selection, reader: (source: DecodingSource) => void): void {
  if (rows.count > 0) withSource(segment, reader);
}

/** Reads doubles, or exact values from a segment whose range is safe. */
export function readNumbers(segment: EncodedSegment, rows: Selection, out: Float64Array): void {
  const { encoded } = segment;
  if (encoded.kind === 'repeated') readRepeated(encoded, rows, out, readNumbers, readNumbers);
  else read(segment, rows, (source) => source.numbers(encoded, rows, out));
}

/** Reads exact values of any size. */
export function readBigints(segment: EncodedSegment, rows: Selection, out: bigint[]): void {
  const { encoded } = segment;
  if (encoded.kind === 'repeated') readRepeated(encoded, rows, out, readNumbers, readBigints);
  else read(segment, rows, (source) => source.bigints(encoded, rows, out));
}

/** Reads text. */
export function readTexts(segment: EncodedSegment, rows: Selection, out: string[]): void {
  const { encoded } = segment;
  if (rows.count === 0) return;
  if (encoded.kind === 'repeated') readRepeated(encoded, rows, out, readNumbers, readTexts);
  else if (encoded.kind === 'list') {
    const { bytes, bounds } = assembleLists(segment, encoded, rows, READERS);
    decodeTexts(bytes, bounds, out);
  } else {
    const decode = expected(encodingOf(encoded.kind).readTexts, 'text decoder');
    withSource(segment, (source) => decode(encoded, rows, out, source));
  }
}

/** Reads some rows of text as bytes, unless the format makes strings as quickly. */
export function readUtf8(segment: EncodedSegment, rows: Selection): Utf8 | undefined {
  if (segment.encoded.kind === 'list') return assembleLists(segment, segment.encoded, rows, READERS);
  const decode = encodingOf(segment.encoded.kind).readUtf8;
  return decode && withSource(segment, (source) => decode(segment.encoded, rows, source));
}

/** Writes 1 for each NULL, and 0 for each value. */
export function readNulls(segment: EncodedSegment, rows: Selection, out: Uint8Array): void {
  const { validity } = segment;
  if (validity === undefined) out.fill(0, 0, rows.count);
  else {
    read(segment, rows, ({ view }) => {
      for (let i = 0; i < rows.count; i++) out[i] = bitAt(view, validity, rowAt(rows, i)) ^ 1;
    });
  }
}

/** A copy of a segment's validity bitmap, if it has one. */
export function readValidity({ block, validity, rows }: EncodedSegment): Uint8Array | undefined {
  if (validity === undefined) return undefined;
  return block.read((view) => new Uint8Array(view.buffer, view.byteOffset + validity, padded(rows) / 8).slice());
}

export const READERS: SegmentReaders = {
  numbers: readNumbers,
  bigints: readBigints,
  texts: readTexts,
  nulls: readNulls,
  utf8: readUtf8,
};

/** Reads rows into a new vector. */
export function readVector(segment: EncodedSegment, type: SqlType, rows: Selection): Vector {
  const filled = <T>(reader: (segment: EncodedSegment, rows: Selection, out: T) => void, out: T): T => {
    reader(segment, rows, out);
    return out;
  };
  const flags = segment.nullCount > 0 ? filled(readNulls, new Uint8Array(rows.count)) : undefined;
  const nulls = flags?.includes(1) ? flags : undefined;
  if (familyOf(type) === 'text') return { type, values: filled(readTexts, []), nulls };
  if (segment.range && !contains(SAFE_INTEGERS, segment.range)) {
    return { type, values: filled<bigint[]>(readBigints, []).map(compactDatum), nulls };
  }
  return { type, values: filled(readNumbers, new Float64Array(rows.count)), nulls };
}
