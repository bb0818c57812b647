import { childrenAt, JSON_KINDS, type JsonKind, kindAt } from './cursor.ts';
import { type JsonTree, treeAt } from './tree.ts';

/** What DuckDB calls each kind of value. */
export const DUCKDB_KIND_NAMES: Readonly<Record<JsonKind, string>> = {
  null: 'NULL',
  boolean: 'BOOLEAN',
  string: 'VARCHAR',
  array: 'ARRAY',
  object: 'OBJECT',
  natural: 'UBIGINT',
  negative: 'BIGINT',
  fraction: 'DOUBLE',
};

/** The shape of several values that stand in one place. Numbers widen, and any other mixture is `JSON`. */
function shapeOf(values: readonly string[]): JsonTree {
  const present = values.filter((value) => kindAt(value) !== 'null');
  const found = new Set(present.map(kindAt));
  const kinds = JSON_KINDS.filter((kind) => found.has(kind));
  if (kinds.length > 1 && kinds[0] !== 'natural' && kinds[0] !== 'negative') return '"JSON"';
  const children = present.flatMap(childrenAt);
  if (kinds[0] === 'array') return [shapeOf(children.map(({ value }) => value))];
  if (kinds[0] !== 'object') return `"${DUCKDB_KIND_NAMES[kinds.at(-1) ?? 'null']}"`;
  const members = new Map<string, string[]>();
  for (const { key, value } of children) {
    if (!members.get(String(key))?.push(value)) members.set(String(key), [value]);
  }
  return members.size > 0 ? new Map([...members].map(([key, each]) => [key, shapeOf(each)])) : '"JSON"';
}

/** A document with the name of a type in the place of each scalar, and one element in each array. */
export function structureAt(cursor: string): JsonTree {
  // Parsing refuses what is too deep for the recursion above.
  treeAt(cursor);
  return shapeOf([cursor]);
}
