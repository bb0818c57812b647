import { isNested, VARCHAR } from '../../../../ir/types.ts';
import { counting } from '../../../internal/encodings/selection.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import { SOURCE_BATCH_ROWS } from '../../interchange/batches.ts';
import { checkedVector } from '../../interchange/decoding.ts';
import type { ColumnChunk } from '../decode/pages.ts';
import type { Field } from '../metadata/schema.ts';
import { decodingOf } from '../metadata/types.ts';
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
import { AS_JSON, PACKED, type Spelling } from './spellings.ts';

/** A value's spelling, or null if it is NULL. */
type TextReader = Reader<string | null>;

interface Assembly {
  readonly spelling: Spelling;
  readonly onRounding: () => void;
}

/** A repeated field that is in no list or map is a list by itself. */
function fieldReader(node: SchemaNode, assembly: Assembly): TextReader {
  const read = valueReader(node, assembly);
  return isRepeated(node) ? () => assembly.spelling.list(repeatsOf(node, read)) : unlessAbsent(node, read);
}

/** Reads a field that is known to be there. */
function valueReader(node: SchemaNode, assembly: Assembly): TextReader {
  const { spelling, onRounding } = assembly;
  const { children, cursors, definition } = node;
  if (children.length === 0) {
    const { type, decode } = decodingOf(node.element, onRounding);
    const spell = spelling.leaf(type);
    return () => spell(decode(cursors[0].take(definition)));
  }
  if (annotationOf(node) === 'VARIANT') {
    const read = variantReader(node, (leaf) => valueReader(leaf, { spelling: AS_JSON, onRounding }), onRounding);
    return () => spelling.json(read());
  }
  const [list, entries] = [listIn(node), entriesIn(node)];
  if (list) {
    const read = (list.element === list.repeated ? valueReader : fieldReader)(list.element, assembly);
    return () => spelling.list(repeatsOf(list.repeated, read));
  }
  const readers = (entries ?? node).children.map((child) => fieldReader(child, assembly));
  if (entries) return () => spelling.map(repeatsOf(entries, () => [readers[0](), readers.at(1)?.() ?? null]));
  const spell = spelling.struct(children.map(({ element }) => element.name));
  return () => spell(readers.map((read) => read()));
}

/** Reads the field that lies some way down, through groups that have each been cut to that one child. */
function partReader(node: SchemaNode, depth: number, assembly: Assembly): TextReader {
  if (depth === 0) return fieldReader(node, assembly);
  const read = partReader(node.children[0], depth - 1, assembly);
  return isRepeated(node) ? () => assembly.spelling.list(repeatsOf(node, read)) : unlessAbsent(node, read);
}

/**
 * The values of a list, map, struct or variant, given the chunks of its leaves. It holds a page of each. A column comes
 * as JSON, and a part of one in its own type.
 */
export function* nestedVectors(
  { tree, part }: Pick<Field, 'tree' | 'part'>,
  chunks: readonly ColumnChunk[],
  rows: number,
  onRounding: () => void,
): Generator<IndexedVector> {
  const node = nodeOf(tree, chunks.values());
  const spelled = partReader(node, part?.depth ?? 0, {
    spelling: part && isNested(part.type) ? PACKED : AS_JSON,
    onRounding,
  });
  const read = part && isNested(part.type) ? () => spelled()?.slice(1, -1) ?? null : spelled;
  const [{ allowance }] = chunks;
  for (let left = rows; left > 0; left -= SOURCE_BATCH_ROWS) {
    const count = Math.min(left, SOURCE_BATCH_ROWS);
    let held = 0;
    const { type, values, nulls } = checkedVector(part?.type ?? VARCHAR, count, () => {
      if (!goesOn(node.cursors, 0)) throw disagreement();
      const text = read();
      allowance.take(text?.length ?? 0, 'its nested values');
      held += text?.length ?? 0;
      return text;
    });
    if (left === count && goesOn(node.cursors, 0))
      throw new Error('a column has more values than its row group has rows');
    yield { type, entries: values, places: counting(new Int32Array(count)), nulls };
    allowance.giveBack(held);
  }
}
