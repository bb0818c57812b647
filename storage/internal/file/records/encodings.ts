import { internalError } from '../../../../ir/errors.ts';
import type { Dictionary, Encoded, RowList } from '../../../../ir/formats/encoded.ts';
import type { Arrangement } from '../../../../ir/formats/modules.ts';
import { type FormatKind, type NameOf, schemeOf } from '../../../../ir/formats/schemes.ts';
import type { EncodedAs } from '../../encodings/encoding.ts';
import type { Segment } from '../../segment.ts';
import type { DictionaryRecord, EncodingRecord, ExceptionFields, SegmentRecord } from './fields.ts';

/** Makes the records of what encoded values contain. */
export interface PartWriter {
  segment(segment: Segment): SegmentRecord;
  encoding(encoded: Encoded): EncodingRecord;
  dictionary(dictionary: Dictionary): DictionaryRecord;
}

/** The reverse of {@link PartWriter}. */
export interface PartReader {
  segment(record: SegmentRecord): Segment;
  encoding(record: EncodingRecord): Encoded;
  dictionary(record: DictionaryRecord): Dictionary;
}

interface Conversion<A extends Arrangement> {
  toRecord(encoded: EncodedAs<A>, write: PartWriter): EncodingRecord<A>;
  fromRecord(kind: NameOf<A>, record: EncodingRecord<A>, read: PartReader): EncodedAs<A>;
}

const exceptionsToRecord = ({ runs, values, ends }: Partial<RowList>, write: PartWriter): ExceptionFields | undefined =>
  values && ends && { runs, values: write.encoding(values), ends: write.encoding(ends) };

const exceptionsFromRecord = (
  { runs, values, ends }: ExceptionFields,
  read: PartReader,
): Partial<RowList> | undefined => values && ends && { runs, values: read.encoding(values), ends: read.encoding(ends) };

/** Formats of one arrangement have the same fields, so a format that is composed of existing modules needs no entry. */
const CONVERSIONS: { readonly [A in Arrangement]: Conversion<A> } = {
  array: {
    toRecord: ({ kind, element, offset }) => ({ kind, element, offset }),
    fromRecord: (kind, { element, offset }) => ({ kind, element, offset }),
  },
  packed: {
    toRecord: ({ kind, width, offset }) => ({ kind, width, offset }),
    fromRecord: (kind, { width, offset }) => ({ kind, width, offset }),
  },
  mapped: {
    toRecord: ({ kind, parameter, codes, ...split }, write) => ({
      kind,
      parameter,
      codes: codes && write.encoding(codes),
      ...exceptionsToRecord(split, write),
    }),
    fromRecord: (kind, { parameter, codes, ...split }, read) => ({
      kind,
      parameter,
      ...(codes && { codes: read.encoding(codes) }),
      ...exceptionsFromRecord(split, read),
    }),
  },
  framed: {
    toRecord: ({ kind, codes, bases, ...split }, write) => ({
      kind,
      codes: write.encoding(codes),
      bases: write.encoding(bases),
      ...exceptionsToRecord(split, write),
    }),
    fromRecord: (kind, { codes, bases, ...split }, read) => ({
      kind,
      codes: read.encoding(codes),
      bases: read.encoding(bases),
      ...exceptionsFromRecord(split, read),
    }),
  },
  runs: {
    toRecord: (encoded, write) => ({
      kind: encoded.kind,
      runs: encoded.runs,
      values: write.encoding(encoded.values),
      ...(encoded.kind === 'rle' ? { ends: write.encoding(encoded.ends) } : { offset: encoded.offset }),
    }),
    fromRecord: (_, record, read) =>
      'ends' in record
        ? { kind: 'rle', runs: record.runs, values: read.encoding(record.values), ends: read.encoding(record.ends) }
        : { kind: 'rle_bitmap', runs: record.runs, values: read.encoding(record.values), offset: record.offset },
  },
  suppressed: {
    toRecord: ({ kind, offset }) => ({ kind, offset }),
    fromRecord: (kind, { offset }) => ({ kind, offset }),
  },
  partitioned: {
    toRecord: ({ kind, offset }) => ({ kind, offset }),
    fromRecord: (kind, { offset }) => ({ kind, offset }),
  },
  bitmaps: {
    toRecord: ({ kind, element, distinct, entries, offset }) => ({ kind, element, distinct, entries, offset }),
    fromRecord: (kind, { element, distinct, entries, offset }) => ({ kind, element, distinct, entries, offset }),
  },
  dictionary: {
    toRecord: ({ kind, element, dictionary, codes }, write) => ({
      kind,
      element,
      dictionary: write.dictionary(dictionary),
      codes: write.encoding(codes),
    }),
    fromRecord: (kind, { element, dictionary, codes }, read) => ({
      kind,
      element,
      dictionary: read.dictionary(dictionary),
      codes: read.encoding(codes),
    }),
  },
  nested: {
    toRecord(encoded, write) {
      if (encoded.kind === 'repeated') throw internalError('repeated rows were to be stored');
      const { kind, holds } = encoded;
      const record = { kind, holds, children: (encoded.children as readonly Segment[]).map(write.segment) };
      return encoded.kind === 'list' ? { ...record, count: encoded.count, offset: encoded.offset } : record;
    },
    fromRecord(kind, { holds, children: records, count = 0, offset = 0 }, read) {
      const children = records.map(read.segment);
      return kind === 'list' ? { kind, holds, children, count, offset } : { kind: 'struct', holds, children };
    },
  },
  symbols: {
    toRecord: ({ kind, dictionary, ratio, offset, ends }, write) => ({
      kind,
      dictionary: write.dictionary(dictionary),
      ratio,
      offset,
      ends: write.encoding(ends),
    }),
    fromRecord: (kind, { dictionary, ratio, offset, ends }, read) => ({
      kind,
      dictionary: read.dictionary(dictionary),
      ratio,
      offset,
      ends: read.encoding(ends),
    }),
  },
};

/** How the values of a format get to and from their record. */
export const conversionOf = (kind: FormatKind) => CONVERSIONS[schemeOf(kind).arrangement] as Conversion<Arrangement>;
