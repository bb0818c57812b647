import type { SchemaTree } from 'hyparquet';
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { VARCHAR } from '../../../ir/types.ts';
import type { IndexedVector } from '../../internal/segments/indexed-vector.ts';
import { checkedVector, type Decoding } from '../interchange/decoding.ts';
import { JsonLeaf, jsonOf } from '../json/text.ts';
import { type ColumnChunk, pagesOf } from './pages.ts';
import { decodingOf, type Physical } from './types.ts';
import { physicalValues, sqlValues } from './values.ts';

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

function counting(places: Int32Array): Int32Array {
  for (let i = 0; i < places.length; i++) places[i] = i;
  return places;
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

/** The values of a list, map or struct as JSON, given the chunks of its leaves. */
export function* nestedVectors(
  column: SchemaTree,
  chunks: readonly ColumnChunk[],
  onRounding: () => void,
): Generator<IndexedVector> {
  const leaves = new Map(chunks.map((chunk) => [chunk.meta.path_in_schema.join('.'), leafLists(chunk, onRounding)]));
  assembleNested(leaves, column, DEFAULT_PARSERS);
  const rows = leaves.get(column.element.name) ?? [];
  const jsonAt = (row: number) => ((rows[row] ?? null) === null ? null : jsonOf(rows[row]));
  const { type, values, nulls } = checkedVector(VARCHAR, rows.length, jsonAt);
  yield { type, entries: values, places: counting(new Int32Array(rows.length)), nulls };
}

/** A nested column is assembled from objects, a whole row group at a time. This is about the size of one. */
const LEAF_BYTES = 64;

function lengthOf(leaf: JsonLeaf | Physical): number {
  const value = leaf instanceof JsonLeaf ? leaf.value : leaf;
  return typeof value === 'string' || value instanceof Uint8Array ? value.length : 0;
}

function leafLists(chunk: ColumnChunk, onRounding: () => void): unknown[] {
  const { path, meta, allowance } = chunk;
  const take = (bytes: number) => allowance.take(bytes, 'the nested values of a row group');
  take(LEAF_BYTES * Number(meta.num_values));
  const { type, decode } = decodingOf(path[path.length - 1].element, onRounding);
  const isVariant = path.some(({ element }) => element.logical_type?.type === 'VARIANT');
  const leafOf = (raw: Physical) => (isVariant && type.kind === 'blob' ? raw : new JsonLeaf(type, decode(raw)));
  const lists: unknown[] = [];
  for (const page of pagesOf(chunk, (values) => Array.from(physicalValues(values, chunk), leafOf))) {
    const { values, codes, definitionLevels, repetitionLevels } = page;
    const leaves = codes ? Array.from(codes, (code) => values[code]) : values;
    take(leaves.reduce<number>((sum, leaf) => sum + lengthOf(leaf), 0));
    const assembled = assembleLists(lists, [...definitionLevels], [...repetitionLevels], leaves, path);
    if (assembled !== lists) for (const leaf of assembled) lists.push(leaf);
  }
  return lists;
}
