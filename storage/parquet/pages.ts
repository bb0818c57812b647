import type { ColumnMetaData, PageHeader, SchemaTree } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage } from 'hyparquet/src/datapage.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { compressors } from 'hyparquet-compressors';
import { viewOf } from '../interchange/source.ts';
import { decodeHybrid } from './hybrid.ts';
import type { Physical } from './types.ts';

type Encoding = NonNullable<PageHeader['data_page_header']>['encoding'];

/** The bytes of one leaf column in one row group. */
export interface ColumnChunk {
  readonly bytes: Uint8Array;
  readonly meta: ColumnMetaData;
  /** From the root of the schema to the leaf. */
  readonly path: SchemaTree[];
}

/** A page, unpacked but with its values still physical. hyparquet's own conversions round decimals and times. */
export interface Page {
  /** Counts NULLs too. */
  readonly count: number;
  /** Those that are not NULL; their codes if there is a dictionary. */
  readonly values: ArrayLike<Physical>;
  readonly dictionary: ArrayLike<Physical> | undefined;
  /** Each is empty if the schema allows no level but 0. */
  readonly definitionLevels: Int32Array;
  readonly repetitionLevels: Int32Array;
}

/** Keeps a damaged header from taking all memory. */
const MAX_PAGE_VALUES = 2 ** 25;

const bitsFor = (value: number): number => 32 - Math.clz32(value);

/** The first part of some bytes that start with its length, and the rest. */
function prefixed(bytes: Uint8Array): [Uint8Array, Uint8Array] {
  const end = 4 + viewOf(bytes).getUint32(0, true);
  return [bytes.subarray(4, end), bytes.subarray(end)];
}

function decodeValues(
  bytes: Uint8Array,
  encoding: Encoding,
  count: number,
  { meta, path }: ColumnChunk,
): ArrayLike<Physical> {
  if (count === 0) return [];
  if (encoding === 'RLE') return decodeHybrid(prefixed(bytes)[0], 1, count);
  if (encoding.endsWith('_DICTIONARY')) return decodeHybrid(bytes.subarray(1), viewOf(bytes).getUint8(0), count);
  const { type, codec, path_in_schema: pathInSchema } = meta;
  // With no path, hyparquet looks for no levels.
  const column = {
    type,
    codec,
    pathInSchema,
    element: path[path.length - 1].element,
    schemaPath: [],
    parsers: DEFAULT_PARSERS,
  };
  const header = {
    num_values: count,
    encoding,
    definition_level_encoding: encoding,
    repetition_level_encoding: encoding,
  };
  const { dataPage } = readDataPage(bytes, header, column);
  if (dataPage.length !== count) throw new Error('a page miscounts its values');
  return dataPage instanceof BigInt64Array ? narrowed(dataPage) : dataPage;
}

/** The same integers as doubles, if all are safe. That spares making a bigint of each. */
function narrowed(integers: BigInt64Array): Float64Array | BigInt64Array {
  const halves = new Int32Array(integers.buffer, integers.byteOffset, 2 * integers.length);
  const numbers = new Float64Array(integers.length);
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0);
    if (Math.abs(numbers[i]) > Number.MAX_SAFE_INTEGER) return integers;
  }
  return numbers;
}

function checkedCodes(codes: ArrayLike<Physical>, { length }: ArrayLike<Physical>): ArrayLike<Physical> {
  for (let i = 0; i < codes.length; i++)
    if (Number(codes[i]) >>> 0 >= length) throw new Error('a code lies outside its dictionary');
  return codes;
}

/** The bytes of a data page's repetition levels, definition levels and values. Version 2 compresses only the last. */
function partsOf(header: PageHeader, body: Uint8Array, { meta, path }: ColumnChunk): Uint8Array[] {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  if (second) {
    const middle = second.repetition_levels_byte_length;
    const end = middle + second.definition_levels_byte_length;
    const codec = second.is_compressed !== false && size > end ? meta.codec : 'UNCOMPRESSED';
    const values =
      size > end ? decompressPage(body.subarray(end), size - end, codec, compressors) : body.subarray(0, 0);
    return [body.subarray(0, middle), body.subarray(middle, end), values];
  }
  const split = (bytes: Uint8Array, maxLevel: number, encoding: Encoding | undefined): Uint8Array[] => {
    if (maxLevel > 0 && encoding !== 'RLE') throw new Error(`levels in the encoding ${encoding} are not read`);
    return maxLevel > 0 ? prefixed(bytes) : [bytes.subarray(0, 0), bytes];
  };
  const page = decompressPage(body, size, meta.codec, compressors);
  const [repetitions, rest] = split(page, getMaxRepetitionLevel(path), first?.repetition_level_encoding);
  return [repetitions, ...split(rest, getMaxDefinitionLevel(path), first?.definition_level_encoding)];
}

/** The data pages of a chunk, one at a time. */
export function* pagesOf(chunk: ColumnChunk): Generator<Page> {
  const { bytes, meta, path } = chunk;
  const [maxRepetition, maxDefinition] = [getMaxRepetitionLevel(path), getMaxDefinitionLevel(path)];
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: ArrayLike<Physical> = [];
  for (let left = Number(meta.num_values); left > 0; ) {
    const header = parquetHeader(reader);
    const { dictionary_page_header: entries, uncompressed_page_size: size } = header;
    const body = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    if (body.length !== header.compressed_page_size) throw new Error('a page is cut short');
    reader.offset += body.length;
    const data = header.data_page_header ?? header.data_page_header_v2;
    const count = (data ?? entries)?.num_values ?? 0;
    if (!(count >= 0 && count <= Math.min(data ? left : 8 * size, MAX_PAGE_VALUES)))
      throw new Error(`a page claims ${count} values`);
    if (entries) dictionary = decodeValues(decompressPage(body, size, meta.codec, compressors), 'PLAIN', count, chunk);
    if (!data) continue;
    const [repetitions, definitions, values] = partsOf(header, body, chunk);
    const repetitionLevels = decodeHybrid(repetitions, bitsFor(maxRepetition), maxRepetition && count);
    const definitionLevels = decodeHybrid(definitions, bitsFor(maxDefinition), maxDefinition && count);
    let present = count;
    for (let i = 0; i < definitionLevels.length; i++) if (definitionLevels[i] !== maxDefinition) present--;
    const decoded = decodeValues(values, data.encoding, present, chunk);
    const isCoded = data.encoding.endsWith('_DICTIONARY');
    left -= count;
    yield {
      count,
      values: isCoded ? checkedCodes(decoded, dictionary) : decoded,
      dictionary: isCoded ? dictionary : undefined,
      definitionLevels,
      repetitionLevels,
    };
  }
}
