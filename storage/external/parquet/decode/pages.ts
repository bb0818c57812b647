import { viewOf } from '../../../bytes.ts';
import type { BytesDecompressor } from '../../codecs/codec.ts';
import { crc32OfBytes } from '../../codecs/crc32.ts';
import type { DecompressionBudget } from '../../files/decompression-budget.ts';
import { leadingDeltas } from '../library/encodings.ts';
import type { SchemaTree } from '../library/metadata.ts';
import type { Chunk } from '../metadata/chunk.ts';
import type { Encoding } from '../metadata/enumerations.ts';
import { maxDefinitionOf, maxRepetitionOf } from '../metadata/levels.ts';
import { isDataPage, type PageHeader, readPageHeader } from '../metadata/page-header.ts';
import { decodeHybrid, hybridOfPacked, startsWithRun } from './hybrid.ts';

/** The bytes of one leaf column in one row group. */
export interface ColumnChunk {
  readonly bytes: Uint8Array;
  readonly meta: Chunk;
  /** From the root of the schema to the leaf. */
  readonly path: SchemaTree[];
  /** Shared by the columns of the row group. */
  readonly allowance: DecompressionBudget;
  /** Absent if the pages are not compressed. */
  readonly decompress: BytesDecompressor | undefined;
}

/** The values of a page that are not NULL, or the entries of a dictionary. */
export interface EncodedValues {
  readonly bytes: Uint8Array;
  readonly encoding: Encoding;
  readonly count: number;
}

/** A data page, unpacked. */
export interface Page<Values> {
  /** Counts NULLs too. */
  readonly count: number;
  /** How many values are not NULL. */
  readonly present: number;
  /** Those values, or else the dictionary's. */
  readonly values: Values;
  /** Present if the page uses the dictionary. They hold until the next page. */
  readonly codes: Int32Array | undefined;
  /** Each is empty if the schema allows no level but 0, and the first may be if a flat column has no NULL. */
  readonly definitionLevels: Int32Array;
  readonly repetitionLevels: Int32Array;
}

/** Keeps a damaged header from taking all memory. */
const MAX_PAGE_VALUES = 2 ** 25;

/** About what a row takes in the arrays of levels and codes, and a value that is decoded, beside its text. */
const ROW_BYTES = 8;
const VALUE_BYTES = 16;

/** Takes from the allowance for as long as a page is held. */
type Hold = (bytes: number) => void;

/** Most writers give none. */
export function verifyChecksum({ crc }: PageHeader, stored: Uint8Array): void {
  if (crc !== undefined && crc32OfBytes(stored) >>> 0 !== crc) throw new Error('a page does not have its checksum');
}

function unpack(body: Uint8Array, size: number, { decompress }: ColumnChunk, hold: Hold): Uint8Array {
  if (!decompress) {
    if (body.length !== size) throw new Error(`a page has ${body.length} bytes instead of ${size}`);
    return body;
  }
  hold(size);
  return decompress(body, size);
}

/** About what some values take beyond their bytes. Those that share prefixes are each spelled out. */
function decodedBytes({ bytes, encoding, count }: EncodedValues): number {
  if (encoding !== 'DELTA_BYTE_ARRAY' || count === 0) return VALUE_BYTES * count;
  return leadingDeltas(bytes, count).reduce((sum, length) => sum + Math.abs(length), VALUE_BYTES * count);
}

const bitsFor = (value: number): number => 32 - Math.clz32(value);

/** The first part of some bytes that start with its length, and the rest. */
export function prefixed(bytes: Uint8Array): [Uint8Array, Uint8Array] {
  const end = 4 + viewOf(bytes).getUint32(0, true);
  return [bytes.subarray(4, end), bytes.subarray(end)];
}

/** A column that may have NULLs but has none needs no levels. */
function definitionsIn(bytes: Uint8Array, path: SchemaTree[], count: number): Int32Array {
  const maxLevel = maxDefinitionOf(path);
  const isFlat = path.length === 2 && maxRepetitionOf(path) === 0;
  return maxLevel === 0 || (isFlat && startsWithRun(bytes, 1, count))
    ? new Int32Array(0)
    : decodeHybrid(bytes, bitsFor(maxLevel), new Int32Array(count));
}

function codesIn(bytes: Uint8Array, entries: number, codes: Int32Array): Int32Array {
  if (codes.length > 0) decodeHybrid(bytes.subarray(1), viewOf(bytes).getUint8(0), codes);
  for (let i = 0; i < codes.length; i++)
    if (codes[i] >>> 0 >= entries) throw new Error('a code lies outside its dictionary');
  return codes;
}

/** The bytes of a data page's repetition levels, definition levels and values. Version 2 compresses only the last. */
function partsOf(header: PageHeader, body: Uint8Array, chunk: ColumnChunk, hold: Hold): Uint8Array[] {
  const { path } = chunk;
  const size = header.uncompressedSize;
  if (header.kind === 'dataV2') {
    const middle = header.repetitionLength;
    const end = middle + header.definitionLength;
    const stored: ColumnChunk = !header.isCompressed ? { ...chunk, decompress: undefined } : chunk;
    const values = size > end ? unpack(body.subarray(end), size - end, stored, hold) : body.subarray(0, 0);
    return [body.subarray(0, middle), body.subarray(middle, end), values];
  }
  const split = (bytes: Uint8Array, maxLevel: number, encoding: Encoding): Uint8Array[] => {
    if (maxLevel === 0) return [bytes.subarray(0, 0), bytes];
    if (encoding === 'BIT_PACKED') return hybridOfPacked(bytes, bitsFor(maxLevel), header.count);
    if (encoding !== 'RLE') throw new Error(`levels cannot have the encoding ${encoding}`);
    return prefixed(bytes);
  };
  const page = unpack(body, size, chunk, hold);
  const [repetitions, rest] = split(page, maxRepetitionOf(path), header.repetitionEncoding);
  return [repetitions, ...split(rest, maxDefinitionOf(path), header.definitionEncoding)];
}

/** The data pages of a chunk, one at a time. A dictionary is decoded once. `room` gives an array for codes. */
export function* pagesOf<Values>(
  chunk: ColumnChunk,
  decode: (values: EncodedValues) => Values,
  room = (length: number): Int32Array => new Int32Array(length),
): Generator<Page<Values>> {
  const { bytes, meta, path, allowance } = chunk;
  const [maxRepetition, maxDefinition] = [maxRepetitionOf(path), maxDefinitionOf(path)];
  let dictionary: { readonly count: number; readonly values: Values } | undefined;
  let held = 0;
  const keep: Hold = (size) => allowance.take(size, 'its pages');
  const hold: Hold = (size) => {
    keep(size);
    held += size;
  };
  const decoded = (values: EncodedValues, take: Hold): Values => {
    take(decodedBytes(values));
    return decode(values);
  };
  for (let left = meta.valueCount, offset = 0; left > 0; ) {
    const header = readPageHeader(bytes, offset);
    if (header) offset += header.headerLength + header.compressedSize;
    if (!header || offset > bytes.length) throw new Error('a page is cut short');
    const { kind, count, encoding, uncompressedSize: size } = header;
    const body = bytes.subarray(offset - header.compressedSize, offset);
    verifyChecksum(header, body);
    const isData = isDataPage(header);
    if (count > Math.min(isData ? left : 8 * size, MAX_PAGE_VALUES)) throw new Error(`a page claims ${count} values`);
    if (kind === 'dictionary') {
      const unpacked = unpack(body, size, chunk, keep);
      dictionary = { count, values: decoded({ bytes: unpacked, encoding: 'PLAIN', count }, keep) };
    }
    if (!isData) continue;
    allowance.giveBack(held);
    held = 0;
    hold(ROW_BYTES * count);
    const [repetitions, definitions, rest] = partsOf(header, body, chunk, hold);
    const repetitionLevels = decodeHybrid(repetitions, bitsFor(maxRepetition), new Int32Array(maxRepetition && count));
    const definitionLevels = definitionsIn(definitions, path, count);
    let present = count;
    for (let i = 0; i < definitionLevels.length; i++) if (definitionLevels[i] !== maxDefinition) present--;
    const codes = encoding.endsWith('_DICTIONARY') ? codesIn(rest, dictionary?.count ?? 0, room(present)) : undefined;
    const values = codes && dictionary ? dictionary.values : decoded({ bytes: rest, encoding, count: present }, hold);
    left -= count;
    yield { count, present, values, codes, definitionLevels, repetitionLevels };
  }
  allowance.giveBack(held);
}
