import type { ColumnChunk } from '../decode/pages.ts';
import type { SchemaTree } from '../library/metadata.ts';
import type { LeafElement } from '../metadata/types.ts';
import { disagreement, LeafCursor } from './leaf-cursor.ts';

/** A field of a nested column, with the levels at which it is there and repeats, and the cursors of its leaves. */
export interface SchemaNode {
  readonly element: LeafElement;
  readonly definition: number;
  readonly repetition: number;
  readonly children: readonly SchemaNode[];
  readonly cursors: readonly LeafCursor[];
}

/** Takes one instance of a field from its cursors. */
export type Reader<T> = () => T;

/** The chunks are those of the tree's leaves, in order. */
export function nodeOf(
  tree: SchemaTree,
  chunks: Iterator<ColumnChunk>,
  parent = { definition: 0, repetition: 0 },
): SchemaNode {
  const { element } = tree;
  const levels = {
    definition: parent.definition + Number(element.repetition_type !== 'REQUIRED'),
    repetition: parent.repetition + Number(element.repetition_type === 'REPEATED'),
  };
  if (tree.children.length === 0 && element.type)
    return { element, ...levels, children: [], cursors: [new LeafCursor(chunks.next().value)] };
  // A group without leaves is stored nowhere.
  const children = tree.children
    .map((child) => nodeOf(child, chunks, levels))
    .filter(({ cursors }) => cursors.length > 0);
  return { element, ...levels, children, cursors: children.flatMap(({ cursors }) => cursors) };
}

/** A field of the schema, with or without its cursors. */
interface Described {
  readonly element: LeafElement;
}

type Branching<Node> = Described & { readonly children: readonly Node[] };

export const isRepeated = ({ element }: Described): boolean => element.repetition_type === 'REPEATED';

/** Newer files give a logical type, and older ones a converted type. */
export const annotationOf = ({ element }: Described): string | undefined =>
  element.logical_type?.type ?? element.converted_type;

/** Tells whether a field is absent here, and if so passes the one entry that each of its leaves has for that. */
function skipsAbsent({ cursors, definition }: SchemaNode): boolean {
  if (cursors[0].definition >= definition) return false;
  for (const cursor of cursors) cursor.skip(definition);
  return true;
}

/** Gives null where a field that is not repeated is absent. */
export const unlessAbsent =
  <T>(node: SchemaNode, read: Reader<T>): Reader<T | null> =>
  () =>
    node.element.repetition_type !== 'REQUIRED' && skipsAbsent(node) ? null : read();

/** The elements of a repeated field. All must be taken before anything else is read. */
export function* repeatsOf<T>(node: SchemaNode, read: Reader<T>): Generator<T> {
  if (!skipsAbsent(node)) {
    do yield read();
    while (goesOn(node.cursors, node.repetition));
  }
}

/** Whether the next entries start another element at some level. 0 stands for a row. */
export function goesOn(cursors: readonly LeafCursor[], level: number): boolean {
  const { repetition } = cursors[0];
  for (const cursor of cursors) if (cursor.repetition !== repetition || repetition > level) throw disagreement();
  return repetition === level;
}

/**
 * If a field is a list, its repeated child, and the field of its elements. Today's lists have three levels. In older
 * ones the repeated child is the element, which shows in its own fields or in its name.
 */
export function listIn<Node extends Branching<Node>>(node: Node): { repeated: Node; element: Node } | undefined {
  const [repeated, other] = node.children;
  if (annotationOf(node) !== 'LIST' || !repeated || other || !isRepeated(repeated)) return undefined;
  const { children, element } = repeated;
  const isElement =
    children.length !== 1 || isRepeated(children[0]) || ['array', `${node.element.name}_tuple`].includes(element.name);
  return { repeated, element: isElement ? repeated : children[0] };
}

/** If a field is a map, the repeated child whose fields are the key and perhaps a value, whatever they are called. */
export function entriesIn<Node extends Branching<Node>>(node: Node): Node | undefined {
  const [entries, other] = node.children;
  const isMap = annotationOf(node)?.startsWith('MAP') && entries && !other && isRepeated(entries);
  return isMap && [1, 2].includes(entries.children.length) ? entries : undefined;
}
