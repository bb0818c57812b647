import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { viewOf } from '../../../bytes.ts';
import type { ColumnChunk, EncodedValues } from '../decode/pages.ts';
import type { Physical } from '../metadata/types.ts';

/** The integers with which some bytes start, in the encoding DELTA_BINARY_PACKED. */
export function leadingDeltas(bytes: Uint8Array, count: number): Int32Array {
  const integers = new Int32Array(count);
  deltaBinaryUnpack({ view: viewOf(bytes), offset: 0 }, count, integers);
  return integers;
}

/** The values of a page, unconverted. */
export function decodedValues(
  { bytes, encoding, count }: EncodedValues,
  { meta: { type, codec }, path }: ColumnChunk,
): ArrayLike<Physical> {
  const { element, path: pathInSchema } = path[path.length - 1];
  // With no path, hyparquet looks for no levels.
  const column = {
    type,
    codec,
    pathInSchema,
    element,
    schemaPath: [],
    parsers: DEFAULT_PARSERS,
  };
  const header = {
    num_values: count,
    encoding,
    definition_level_encoding: encoding,
    repetition_level_encoding: encoding,
  };
  return readDataPage(bytes, header, column).dataPage;
}
