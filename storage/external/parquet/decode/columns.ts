import { BOOLEAN } from '../../../../ir/types.ts';
import { counting } from '../../../internal/encodings/selection.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import type { Leaf, Levels } from '../metadata/schema.ts';
import { type ColumnChunk, pagesOf } from './pages.ts';
import { sqlValues } from './values.ts';

/** The values of a column that is not nested, a page at a time. `room` gives an array that may be reused. */
export function* flatVectors(
  chunk: ColumnChunk,
  { decoding, definition }: Pick<Leaf, 'decoding' | 'definition'>,
  room: (length: number) => Int32Array,
): Generator<IndexedVector> {
  for (const page of pagesOf(chunk, (values) => sqlValues(values, chunk, decoding), room)) {
    const { count, present, values, definitionLevels } = page;
    const codes = page.codes ?? counting(room(present));
    const rows = present < count ? withNulls(codes, definitionLevels, definition) : { places: codes, nulls: undefined };
    yield { type: decoding.type, entries: values, ...rows };
  }
}

/** TRUE for each row whose first entry in a leaf has at least some level, and NULL for the others. */
export function* presenceVectors(chunk: ColumnChunk, level: number): Generator<IndexedVector> {
  for (const { definitionLevels, repetitionLevels } of pagesOf(chunk, () => true)) {
    const levels =
      repetitionLevels.length > 0 ? definitionLevels.filter((_, i) => repetitionLevels[i] === 0) : definitionLevels;
    yield reaching(levels, level);
  }
}

/** The same for each entry. */
export function* levelVectors(chunk: ColumnChunk, { kind, least }: Levels): Generator<IndexedVector> {
  for (const page of pagesOf(chunk, () => true)) yield reaching(page[`${kind}Levels`], least);
}

function reaching(levels: Int32Array, least: number): IndexedVector {
  const nulls = new Uint8Array(levels.length);
  for (let row = 0; row < levels.length; row++) nulls[row] = Number(levels[row] < least);
  return { type: BOOLEAN, entries: Float64Array.of(1), places: new Int32Array(levels.length), nulls };
}

/** Spreads the codes over the rows that are not NULL. */
function withNulls(
  codes: Int32Array,
  definitionLevels: Int32Array,
  definition: number,
): Pick<IndexedVector, 'places' | 'nulls'> {
  const [places, nulls] = [new Int32Array(definitionLevels.length), new Uint8Array(definitionLevels.length)];
  for (let row = 0, next = 0; row < places.length; row++) {
    if (definitionLevels[row] !== definition) nulls[row] = 1;
    else places[row] = codes[next++];
  }
  return { places, nulls };
}
