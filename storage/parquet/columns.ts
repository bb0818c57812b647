import type { SchemaTree } from 'hyparquet';
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { VARCHAR } from '../../ir/types.ts';
import { checkedVector, type Decoding } from '../interchange/decoding.ts';
import { jsonOf, Leaf } from '../json/text.ts';
import type { Vector } from '../vector.ts';
import { type ColumnChunk, type Page, pagesOf } from './pages.ts';
import { decodingOf, type Physical } from './types.ts';

/** The values of a column that is not nested, a page at a time. A dictionary is decoded once. */
export function* flatVectors(chunk: ColumnChunk, { type, decode }: Decoding<Physical>): Generator<Vector> {
  const decoded = (raw: ArrayLike<Physical>) => checkedVector(type, raw.length, (index) => decode(raw[index])).values;
  let entries: Vector['values'] | undefined;
  for (const page of pagesOf(chunk)) {
    const { count, dictionary, definitionLevels } = page;
    if (dictionary) entries ??= decoded(dictionary);
    const known = (dictionary && entries) ?? decoded(page.values);
    const nulls = page.values.length < count ? Uint8Array.from(definitionLevels, (level) => 1 - level) : undefined;
    yield { type, nulls, values: dictionary || nulls ? gathered(known, placesOf(page)) : known };
  }
}

/** For each row, the index of its value among the dictionary's or the page's. A NULL gets the first. */
function placesOf({ count, values, dictionary, definitionLevels }: Page): Int32Array {
  if (dictionary && values instanceof Int32Array && values.length === count) return values;
  const places = new Int32Array(count);
  for (let row = 0, next = 0; row < count && next < values.length; row++) {
    if (definitionLevels[row] !== 0) places[row] = dictionary ? Number(values[next++]) : next++;
  }
  return places;
}

function gathered(known: Vector['values'], places: Int32Array): Vector['values'] {
  if (known instanceof Float64Array) {
    const numbers = new Float64Array(places.length);
    for (let row = 0; row < places.length; row++) numbers[row] = known[places[row]] ?? 0;
    return numbers;
  }
  const others = new Array(places.length);
  for (let row = 0; row < places.length; row++) others[row] = known[places[row]] ?? '';
  return others;
}

/** The values of a list, map or struct as JSON, given the chunks of its leaves. */
export function* nestedVectors(
  column: SchemaTree,
  chunks: readonly ColumnChunk[],
  onRounding: () => void,
): Generator<Vector> {
  const leaves = new Map(chunks.map((chunk) => [chunk.meta.path_in_schema.join('.'), leafLists(chunk, onRounding)]));
  assembleNested(leaves, column, DEFAULT_PARSERS);
  const rows = leaves.get(column.element.name) ?? [];
  yield checkedVector(VARCHAR, rows.length, (row) => ((rows[row] ?? null) === null ? null : jsonOf(rows[row])));
}

function leafLists(chunk: ColumnChunk, onRounding: () => void): unknown[] {
  const { path } = chunk;
  const { type, decode } = decodingOf(path[path.length - 1].element, onRounding);
  const isVariant = path.some(({ element }) => element.logical_type?.type === 'VARIANT');
  const leafOf = (raw: Physical) => (isVariant && type.kind === 'blob' ? raw : new Leaf(type, decode(raw)));
  const lists: unknown[] = [];
  for (const { values, dictionary, definitionLevels, repetitionLevels } of pagesOf(chunk)) {
    const leaves = Array.from(values, (value) => leafOf(dictionary ? dictionary[Number(value)] : value));
    const assembled = assembleLists(lists, [...definitionLevels], [...repetitionLevels], leaves, path);
    if (assembled !== lists) for (const leaf of assembled) lists.push(leaf);
  }
  return lists;
}
