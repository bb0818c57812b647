import { VARCHAR } from '../../../../ir/types.ts';
import { counting } from '../../../internal/encodings/selection.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import { SOURCE_BATCH_ROWS } from '../../interchange/batches.ts';
import { checkedVector } from '../../interchange/decoding.ts';
import { jsonArray, jsonObject, jsonWriterOf } from '../../json/text.ts';
import type { SchemaTree } from '../library/metadata.ts';
import type { ColumnChunk } from '../pages.ts';
import { decodingOf } from '../types.ts';
import { disagreement } from './leaf-cursor.ts';
import {
  annotationOf,
  entriesIn,
  goesOn,
  isRepeated,
  listIn,
  nodeOf,
  type Reader,
  repeatsOf,
  type SchemaNode,
  unlessAbsent,
} from './nodes.ts';
import { variantReader } from './shredded-variant.ts';

/** A value's JSON, or null if it is NULL. */
type JsonReader = Reader<string | null>;

/** A repeated field that is in no list or map is a list by itself. */
function fieldReader(node: SchemaNode, onRounding: () => void): JsonReader {
  const read = valueReader(node, onRounding);
  return isRepeated(node) ? () => jsonArray(repeatsOf(node, read)) : unlessAbsent(node, read);
}

/** Reads a field that is known to be there. */
function valueReader(node: SchemaNode, onRounding: () => void): JsonReader {
  const { children, cursors, definition } = node;
  if (children.length === 0) {
    const { type, decode } = decodingOf(node.element, onRounding);
    const jsonOf = jsonWriterOf(type);
    return () => jsonOf(decode(cursors[0].take(definition)));
  }
  if (annotationOf(node) === 'VARIANT') return variantReader(node, (leaf) => valueReader(leaf, onRounding), onRounding);
  const [list, entries] = [listIn(node), entriesIn(node)];
  if (list) {
    const read = (list.element === list.repeated ? valueReader : fieldReader)(list.element, onRounding);
    return () => jsonArray(repeatsOf(list.repeated, read));
  }
  const readers = (entries ?? node).children.map((child) => fieldReader(child, onRounding));
  if (entries) return () => jsonObject(repeatsOf(entries, () => [readers[0](), readers.at(1)?.() ?? null]));
  const names = children.map(({ element }) => JSON.stringify(element.name));
  return () => jsonObject(readers.map((read, i) => [names[i], read()]));
}

/** The values of a list, map, struct or variant as JSON, given the chunks of its leaves. It holds a page of each. */
export function* nestedVectors(
  column: SchemaTree,
  chunks: readonly ColumnChunk[],
  rows: number,
  onRounding: () => void,
): Generator<IndexedVector> {
  const node = nodeOf(column, chunks.values());
  const read = fieldReader(node, onRounding);
  const [{ allowance }] = chunks;
  for (let left = rows; left > 0; left -= SOURCE_BATCH_ROWS) {
    const count = Math.min(left, SOURCE_BATCH_ROWS);
    let held = 0;
    const { type, values, nulls } = checkedVector(VARCHAR, count, () => {
      if (!goesOn(node.cursors, 0)) throw disagreement();
      const json = read();
      allowance.take(json?.length ?? 0, 'its nested values');
      held += json?.length ?? 0;
      return json;
    });
    if (left === count && goesOn(node.cursors, 0))
      throw new Error('a column has more values than its row group has rows');
    yield { type, entries: values, places: counting(new Int32Array(count)), nulls };
    allowance.giveBack(held);
  }
}
