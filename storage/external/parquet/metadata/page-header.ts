import { ENCODINGS, type Encoding, named } from './enumerations.ts';
import { CutShort, ThriftReader } from './thrift.ts';

/** What stands before each page. No size or count in it is negative. */
export interface PageHeader {
  /** A reader passes over `other` pages. */
  readonly kind: 'data' | 'dataV2' | 'dictionary' | 'other';
  readonly headerLength: number;
  /** Of the bytes that follow the header. */
  readonly compressedSize: number;
  readonly uncompressedSize: number;
  /** The CRC-32 of those bytes as they are stored, unsigned. */
  readonly crc: number | undefined;
  /** Of a data page's values, NULLs included, or of a dictionary's entries. */
  readonly count: number;
  readonly encoding: Encoding;
  /** Version 1 also allows BIT_PACKED. They mean nothing for levels that the schema rules out. */
  readonly definitionEncoding: Encoding;
  readonly repetitionEncoding: Encoding;
  /** Version 2 puts its levels first, uncompressed and without a length of their own. Both sizes count them. Else 0. */
  readonly repetitionLength: number;
  readonly definitionLength: number;
  /** Version 2 may store its values as they are, whatever the codec. */
  readonly isCompressed: boolean;
  /** Only version 2 tells it. */
  readonly nullCount: number | undefined;
}

export const isDataPage = ({ kind }: PageHeader): boolean => kind === 'data' || kind === 'dataV2';

type Draft = { -readonly [Key in keyof PageHeader]: PageHeader[Key] };

/** By the page's type: its kind, and the field of the header that describes it. */
const KINDS = ['data', 'other', 'dictionary', 'dataV2'] as const;
const DETAILS = [5, 6, 7, 8];

/** The header at an offset, or undefined if the bytes end within it. Throws an Error if it is damaged. */
export function readPageHeader(bytes: Uint8Array, offset: number): PageHeader | undefined {
  const reader = new ThriftReader(bytes, offset);
  const header: Draft = {
    kind: 'other',
    headerLength: 0,
    compressedSize: -1,
    uncompressedSize: -1,
    crc: undefined,
    count: -1,
    encoding: 'PLAIN',
    definitionEncoding: 'RLE',
    repetitionEncoding: 'RLE',
    repetitionLength: 0,
    definitionLength: 0,
    isCompressed: true,
    nullCount: undefined,
  };
  let type = -1;
  try {
    reader.struct((id) => {
      if (id === 1) type = reader.integer();
      else if (id === 2) header.uncompressedSize = reader.integer();
      else if (id === 3) header.compressedSize = reader.integer();
      else if (id === 4) header.crc = reader.integer() >>> 0;
      else if (id === DETAILS[type]) readDetails(reader, KINDS[type], header);
    });
  } catch (error) {
    if (error instanceof CutShort) return undefined;
    throw error;
  }
  header.headerLength = reader.offset - offset;
  if (header.kind === 'other' && type >= 0 && (KINDS.at(type) ?? 'other') === 'other') header.count = 0;
  return validated(header);
}

function readDetails(reader: ThriftReader, kind: PageHeader['kind'], header: Draft): void {
  const encoding = () => named(ENCODINGS, reader.integer(), 'encoding');
  header.kind = kind;
  reader.struct((id) => {
    if (id === 1) header.count = reader.integer();
    else if (id === (kind === 'dataV2' ? 4 : 2)) header.encoding = encoding();
    else if (kind === 'data') {
      if (id === 3) header.definitionEncoding = encoding();
      else if (id === 4) header.repetitionEncoding = encoding();
    } else if (kind === 'dataV2') {
      if (id === 2) header.nullCount = reader.integer();
      else if (id === 5) header.definitionLength = reader.integer();
      else if (id === 6) header.repetitionLength = reader.integer();
      else if (id === 7) header.isCompressed = reader.boolean();
    }
  });
}

const isSize = (value: number): boolean => value >= 0 && value < 2 ** 31;

function validated(header: PageHeader): PageHeader {
  const { compressedSize, uncompressedSize, count, repetitionLength, definitionLength } = header;
  if (!isSize(count)) throw new Error(`a page claims ${count} values`);
  const fits = repetitionLength + definitionLength <= Math.min(compressedSize, uncompressedSize);
  if (!(fits && [compressedSize, uncompressedSize, repetitionLength, definitionLength].every(isSize)))
    throw new Error('a page has no sound size');
  return header;
}
