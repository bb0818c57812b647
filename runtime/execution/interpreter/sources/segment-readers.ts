import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { ScanColumn, ScanSource } from '../../../../ir/pipelines/program.ts';
import { contains, SAFE_INTEGERS } from '../../../../ir/range.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { Selection } from '../../../../storage/internal/encodings/selection.ts';
import type { Segment } from '../../../../storage/internal/segment.ts';
import {
  readBigints,
  readCodes,
  readNulls,
  readNumbers,
  readTexts,
} from '../../../../storage/internal/segments/reader.ts';
import type { Table } from '../../../../storage/internal/table.ts';
import { buildVector } from '../../../../storage/vectors/builder.ts';
import type { Vector } from '../../../../storage/vectors/vector.ts';
import type { Reader, Readers } from '../batch.ts';
import { positionReader } from '../readers.ts';
import type { Scratch } from '../scratch.ts';

/** Readers for a scan's columns in one row group. */
export function groupReaders({ columns, rowId }: ScanSource, table: Table, group: number): Readers {
  const { segments } = table.groups[group];
  const readers = new Map(columns.map((each) => [each.column, segmentReader(each, table, segments[each.index])]));
  return rowId ? readers.set(rowId, positionReader(group * GROUP_ROWS)) : readers;
}

function segmentReader(column: ScanColumn, table: Table, segment: Segment): Reader {
  const decode = decoderFor(column, table, segment);
  return (rows, scratch) => {
    const nulls = segment.nullCount > 0 ? scratch.bytes() : undefined;
    if (nulls) readNulls(segment, rows, nulls);
    return { type: column.column.type, values: decode(rows, scratch), nulls };
  };
}

type Decoder = (rows: Selection, scratch: Scratch) => Vector['values'];

function decoderFor({ column: { type }, index, coded }: ScanColumn, table: Table, segment: Segment): Decoder {
  const { encoded, range } = segment;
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
  const translation = coded && encoded.kind === 'dict' ? table.codeTranslation(index, encoded.dictionary) : undefined;
  return (rows, scratch) => {
    const values = scratch.doubles();
    if (coded) readCodes(segment, rows, values, translation);
    else readNumbers(segment, rows, values);
    return values;
  };
}
