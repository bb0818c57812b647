import { INTEGER, listOf, mapOf, type SqlType, structOf, VARCHAR } from '../../../../ir/types.ts';
import type { SchemaTree } from '../library/metadata.ts';
import { decodingOf } from '../metadata/types.ts';
import { annotationOf, entriesIn, isRepeated, listIn } from './nodes.ts';

/** The tree without the groups that have no leaves, which are stored nowhere. */
export function storedTree(tree: SchemaTree): SchemaTree {
  const children = tree.children.map(storedTree).filter((child) => child.children.length > 0 || child.element.type);
  return { ...tree, children };
}

function valueTypeOf(tree: SchemaTree): SqlType {
  if (tree.children.length === 0) return tree.element.type ? decodingOf(tree.element, () => {}).type : VARCHAR;
  if (annotationOf(tree) === 'VARIANT') return VARCHAR;
  const [list, entries] = [listIn(tree), entriesIn(tree)];
  if (list) return listOf(list.element === list.repeated ? valueTypeOf(list.element) : fieldTypeOf(list.element));
  const fields = (entries ?? tree).children.map((child) => ({ name: child.element.name, type: fieldTypeOf(child) }));
  return entries ? mapOf(fields[0].type, fields.at(1)?.type ?? INTEGER) : structOf(fields);
}

const fieldTypeOf = (tree: SchemaTree): SqlType => (isRepeated(tree) ? listOf(valueTypeOf(tree)) : valueTypeOf(tree));

/** The type of the values that `assemble.ts` makes of a field. A variant is its JSON. */
export const nestedTypeOf = (tree: SchemaTree): SqlType => fieldTypeOf(storedTree(tree));
