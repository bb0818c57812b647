import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { ScanSource } from '../../../../ir/pipelines/program.ts';
import { contains, SAFE_INTEGERS } from '../../../../ir/range.ts';
import type { EncodedSegment, PreparedGroup } from '../../../../ir/sources/row-group.ts';
import { familyOf, type SqlType } from '../../../../ir/types.ts';
import type { Selection } from '../../../../storage/internal/encodings/selection.ts';
import { readBigints, readNulls, readNumbers, readTexts } from '../../../../storage/internal/segments/reader.ts';
import { buildVector } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Readers, VectorReader } from '../batch.ts';
import { positionReader } from '../readers.ts';
import type { Scratch } from '../scratch.ts';

/** Readers for a scan's columns in one row group. */
export function groupReaders({ columns, rowId }: ScanSource, { segments }: PreparedGroup, index: number): Readers {
  const readers = new Map(columns.map(({ column }, at) => [column, segmentReader(column.type, segments[at])]));
  return rowId ? readers.set(rowId, positionReader(index * GROUP_ROWS)) : readers;
}

function segmentReader(type: SqlType, segment: EncodedSegment): VectorReader {
  const decode = decoderFor(type, segment);
  return (rows, scratch) => {
    const nulls = segment.nullCount > 0 ? scratch.bytes() : undefined;
    if (nulls) readNulls(segment, rows, nulls);
    return { type, values: decode(rows, scratch), nulls };
  };
}

type ValuesReader = (rows: Selection, scratch: Scratch) => Vector['values'];

function decoderFor(type: SqlType, segment: EncodedSegment): ValuesReader {
  const { range } = segment;
  if (familyOf(type) === 'text') {
    return (rows) => {
      const texts = new Array<string>(rows.count);
      readTexts(segment, rows, texts);
      return texts;
    };
  }
  if (range && !contains(SAFE_INTEGERS, range)) {
    return (rows, scratch) => {
      const integers: bigint[] = [];
      readBigints(segment, rows, integers);
      return buildVector(type, scratch, (row) => integers[row]).values;
    };
  }
  return (rows, scratch) => {
    const values = scratch.doubles();
    readNumbers(segment, rows, values);
    return values;
  };
}
