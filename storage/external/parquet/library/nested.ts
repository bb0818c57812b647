import type { SchemaTree } from 'hyparquet';
import { assembleLists, assembleNested } from 'hyparquet/src/assemble.js';
import { DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { VARCHAR } from '../../../../ir/types.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import { checkedVector } from '../../interchange/decoding.ts';
import { JsonLeaf, jsonOf } from '../../json/text.ts';
import { counting } from '../columns.ts';
import { type ColumnChunk, pagesOf } from '../pages.ts';
import { decodingOf, type Physical } from '../types.ts';
import { physicalValues } from '../values.ts';

/** The values of a list, map or struct as JSON, given the chunks of its leaves. */
export function* nestedVectors(
  column: SchemaTree,
  chunks: readonly ColumnChunk[],
  onRounding: () => void,
): Generator<IndexedVector> {
  const leaves = new Map(
    chunks.map((chunk) => [chunk.path[chunk.path.length - 1].path.join('.'), leafLists(chunk, onRounding)]),
  );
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
  take(LEAF_BYTES * meta.valueCount);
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
