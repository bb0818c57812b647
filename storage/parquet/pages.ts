import type { ColumnMetaData, SchemaTree } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage, readDataPage, readDataPageV2 } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { compressors } from 'hyparquet-compressors';
import { viewOf } from '../files/source.ts';
import type { Physical } from './types.ts';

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
  /** The same object for all pages that share it. */
  readonly dictionary: ArrayLike<Physical> | undefined;
  /** Absent or empty if nothing is NULL. */
  readonly definitionLevels: number[] | undefined;
  readonly repetitionLevels: number[];
}

/** Keeps a damaged header from taking all memory. */
const MAX_PAGE_VALUES = 2 ** 25;

/** The data pages of a chunk, one at a time. */
export function* pagesOf({ bytes, meta, path }: ColumnChunk): Generator<Page> {
  const { element } = path[path.length - 1];
  const { type, codec } = meta;
  const decoder = {
    pathInSchema: meta.path_in_schema,
    type,
    element,
    schemaPath: path,
    codec,
    compressors,
    parsers: DEFAULT_PARSERS,
  };
  const reader = { view: viewOf(bytes), offset: 0 };
  let dictionary: ArrayLike<Physical> | undefined;
  for (let left = Number(meta.num_values); left > 0; ) {
    const header = parquetHeader(reader);
    const { dictionary_page_header: entries, data_page_header: first, data_page_header_v2: second } = header;
    const body = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    if (body.length !== header.compressed_page_size) throw new Error('a page is cut short');
    reader.offset += body.length;
    const unpacked = () => decompressPage(body, header.uncompressed_page_size, codec, compressors);
    const data = first ?? second;
    const count = (data ?? entries)?.num_values ?? 0;
    if (!(count >= 0 && count <= (data ? Math.min(left, MAX_PAGE_VALUES) : 8 * header.uncompressed_page_size))) {
      throw new Error(`a page claims ${count} values`);
    }
    if (entries) dictionary = readPlain({ view: viewOf(unpacked()), offset: 0 }, type, count, element.type_length);
    if (!data) continue;
    const { dataPage: values, ...levels } = first
      ? readDataPage(unpacked(), first, decoder)
      : readDataPageV2(body, header, decoder);
    const isCoded = data.encoding.endsWith('_DICTIONARY');
    left -= count;
    yield { count, values, dictionary: isCoded ? (dictionary ?? []) : undefined, ...levels };
  }
}
