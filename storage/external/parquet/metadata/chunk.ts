import type { Extent } from '../../files/byte-source.ts';
import {
  CODECS,
  type Codec,
  ENCODINGS,
  type Encoding,
  named,
  PHYSICAL_TYPES,
  type PhysicalType,
} from './enumerations.ts';
import type { ThriftReader } from './thrift.ts';

/** A chunk's bounds, each in the plain encoding, but text without its length. */
export interface StoredBounds {
  min?: Uint8Array;
  max?: Uint8Array;
  /** Old writers give these instead, and order every type as signed. */
  signedMin?: Uint8Array;
  signedMax?: Uint8Array;
}

/** What the footer says of one leaf column in one row group. The extent covers all its pages. */
export interface Chunk extends Extent {
  readonly type: PhysicalType;
  readonly codec: Codec;
  /** Those of its levels too. */
  readonly encodings: readonly Encoding[];
  readonly hasDictionary: boolean;
  /** The stored size of its dictionary page with the header, or 0 if the footer does not tell. */
  readonly dictionaryBytes: number;
  /** All its data pages seem to hold codes. */
  readonly isAllCoded: boolean;
  /** Counts NULLs too. */
  readonly valueCount: number;
  readonly uncompressedSize: number;
  readonly nullCount: number | undefined;
  readonly distinctCount: number | undefined;
  readonly bounds: Readonly<StoredBounds>;
  readonly columnIndex: Extent | undefined;
  readonly offsetIndex: Extent | undefined;
  /** Old writers give no length, and then it is 0. */
  readonly bloomFilter: Extent | undefined;
}

/** The numbers of the fields of ColumnChunk, ColumnMetaData and Statistics. */
const OUTER = { path: 1, meta: 3, offsetIndex: 4, columnIndex: 6, crypto: 8 };
const META = {
  type: 1,
  encodings: 2,
  codec: 4,
  values: 5,
  unpacked: 6,
  stored: 7,
  data: 9,
  dictionary: 11,
  statistics: 12,
  pageCounts: 13,
  bloom: 14,
};
const META_INTEGERS = new Set([1, 4, 5, 6, 7, 9, 11, 14, 15]);
const BOUNDS = [undefined, 'signedMax', 'signedMin', undefined, undefined, 'max', 'min'] as const;
const [NULL_COUNT, DISTINCT_COUNT] = [3, 4];

const MAGIC_BYTES = 4;
const DICTIONARY_PAGE = 2;

const isCoded = (encoding: Encoding): boolean => encoding.endsWith('_DICTIONARY');

/** The list also has the encodings of the levels, and beside RLE_DICTIONARY may have that of the dictionary itself. */
const seemsAllCoded = (encodings: readonly Encoding[]): boolean =>
  encodings.some(isCoded) &&
  encodings.every(
    (each) =>
      isCoded(each) ||
      each === 'RLE' ||
      each === 'BIT_PACKED' ||
      (each === 'PLAIN' && encodings.includes('RLE_DICTIONARY')),
  );

/** Reads a ColumnChunk. Its pages lie within the file; an index or a filter that does not counts as absent. */
export function readChunk(reader: ThriftReader, fileSize: number): Chunk {
  const [outer, meta, counts]: (number | undefined)[][] = [[], [], []];
  const bounds: StoredBounds = {};
  let encodings: Encoding[] = [];
  const readStatistic = (id: number) => {
    const bound = BOUNDS[id];
    if (bound) bounds[bound] = reader.binary();
    else if (id === NULL_COUNT || id === DISTINCT_COUNT) counts[id] = reader.integer();
  };
  let dataEncodings: Encoding[] | undefined;
  const readPageCount = (): Encoding[] => {
    const fields: number[] = [];
    reader.struct((id) => {
      if (id <= 2) fields[id] = reader.integer();
    });
    return fields[1] === DICTIONARY_PAGE ? [] : [named(ENCODINGS, fields[2], 'encoding')];
  };
  const readMeta = (id: number) => {
    // Some writers put fields of their own under numbers that the format has since taken.
    if (META_INTEGERS.has(id) && reader.isAtInteger) meta[id] = reader.integer();
    else if (id === META.encodings) encodings = reader.list(() => named(ENCODINGS, reader.integer(), 'encoding'));
    else if (id === META.statistics) reader.struct(readStatistic);
    else if (id === META.pageCounts) dataEncodings = reader.list(readPageCount).flat();
  };
  reader.struct((id) => {
    if (id === OUTER.crypto) throw new Error('a column is encrypted');
    if (id === OUTER.path && reader.binary().length > 0) throw new Error('a column lies in another file');
    if (id === OUTER.meta) reader.struct(readMeta);
    else if (id >= OUTER.offsetIndex && id < OUTER.crypto) outer[id] = reader.integer();
  });
  const extent = (start = -1, length = 0): Extent | undefined =>
    start >= MAGIC_BYTES && length >= 0 && start + length <= fileSize ? { start, length } : undefined;
  // Writers put 0 for a page that they lack.
  const [data, dictionary] = [meta[META.data] || Infinity, meta[META.dictionary] || Infinity];
  const [valueCount = -1, uncompressedSize = -1] = [meta[META.values], meta[META.unpacked]];
  const pages = valueCount === 0 ? extent(MAGIC_BYTES) : extent(Math.min(data, dictionary), meta[META.stored]);
  if (!pages) throw new Error('a column lies outside the file');
  if (valueCount < 0) throw new Error('a column has no sound count');
  const [nullCount, distinctCount] = [counts[NULL_COUNT], counts[DISTINCT_COUNT]].map((count = -1) =>
    count >= 0 && count <= valueCount ? count : undefined,
  );
  return {
    start: pages.start,
    length: pages.length,
    type: named(PHYSICAL_TYPES, meta[META.type] ?? -1, 'type'),
    codec: named(CODECS, meta[META.codec] ?? -1, 'codec'),
    encodings,
    hasDictionary: dictionary < data || encodings.some(isCoded),
    dictionaryBytes: dictionary < data ? Math.min(data - dictionary, pages.length) : 0,
    isAllCoded: dataEncodings ? dataEncodings.every(isCoded) : seemsAllCoded(encodings),
    valueCount,
    uncompressedSize: Math.max(0, uncompressedSize),
    nullCount,
    distinctCount,
    bounds,
    columnIndex: extent(outer[OUTER.columnIndex], outer[OUTER.columnIndex + 1]),
    offsetIndex: extent(outer[OUTER.offsetIndex], outer[OUTER.offsetIndex + 1]),
    bloomFilter: extent(meta[META.bloom], meta[META.bloom + 1]),
  };
}
