import type { SchemaTree } from 'hyparquet';
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { VARCHAR } from '../../ir/types.ts';
import { checkedVector, type Decoding } from '../files/decoding.ts';
import { jsonOf, Leaf } from '../json/text.ts';
import type { Vector } from '../vector.ts';
import { type ColumnChunk, type Page, pagesOf } from './pages.ts';
import { decodingOf, type Physical } from './types.ts';

/** Gives each page with a function from the index of one of its values to that value. A dictionary is decoded once. */
function* decodedPages<T>(chunk: ColumnChunk, decode: (raw: Physical) => T): Generator<[Page, (index: number) => T]> {
  let entries: T[] | undefined;
  for (const page of pagesOf(chunk)) {
    const { values, dictionary } = page;
    if (dictionary) entries ??= Array.from(dictionary, decode);
    const known = entries ?? [];
    const lookUp = (index: number): T => {
      const entry = known[Number(values[index])];
      if (entry === undefined) throw new Error('a code lies outside its dictionary');
      return entry;
    };
    yield [page, dictionary ? lookUp : (index) => decode(values[index])];
  }
}

/** The values of a column that is not nested, a page at a time. */
export function* flatVectors(chunk: ColumnChunk, { type, decode }: Decoding<Physical>): Generator<Vector> {
  for (const [{ count, values, definitionLevels: levels = [] }, valueAt] of decodedPages(chunk, decode)) {
    let next = 0;
    const vector = checkedVector(
      type,
      count,
      values.length === count ? valueAt : (row) => (levels[row] ? valueAt(next++) : null),
    );
    if (values.length !== count && next !== values.length) throw new Error('a page miscounts its NULLs');
    yield vector;
  }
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
  for (const [{ values, definitionLevels, repetitionLevels }, valueAt] of decodedPages(chunk, leafOf)) {
    const leaves = Array.from(values, (_, index) => valueAt(index));
    const assembled = assembleLists(lists, definitionLevels, repetitionLevels, leaves, path);
    if (assembled !== lists) for (const leaf of assembled) lists.push(leaf);
  }
  return lists;
}
