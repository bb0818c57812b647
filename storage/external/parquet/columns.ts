import { counting } from '../../internal/encodings/selection.ts';
import type { IndexedVector } from '../../internal/segments/indexed-vector.ts';
import type { Decoding } from '../interchange/decoding.ts';
import { type ColumnChunk, pagesOf } from './pages.ts';
import type { Physical } from './types.ts';
import { sqlValues } from './values.ts';

/** The values of a column that is not nested, a page at a time. `room` gives an array that may be reused. */
export function* flatVectors(
  chunk: ColumnChunk,
  decoding: Decoding<Physical>,
  room: (length: number) => Int32Array,
): Generator<IndexedVector> {
  for (const page of pagesOf(chunk, (values) => sqlValues(values, chunk, decoding), room)) {
    const { count, present, values, definitionLevels } = page;
    const codes = page.codes ?? counting(room(present));
    const rows = present < count ? withNulls(codes, definitionLevels) : { places: codes, nulls: undefined };
    yield { type: decoding.type, entries: values, ...rows };
  }
}

/** Spreads the codes over the rows that are not NULL. */
function withNulls(codes: Int32Array, definitionLevels: Int32Array): Pick<IndexedVector, 'places' | 'nulls'> {
  const [places, nulls] = [new Int32Array(definitionLevels.length), new Uint8Array(definitionLevels.length)];
  for (let row = 0, next = 0; row < places.length; row++) {
    if (definitionLevels[row] === 0) nulls[row] = 1;
    else places[row] = codes[next++];
  }
  return { places, nulls };
}
