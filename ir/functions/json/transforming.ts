import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { valueAt } from '../../json/cursor.ts';
import { readJsonOrNull } from '../../json/reading.ts';
import { unquoted } from '../../json/syntax.ts';
import { type JsonTree, treeAt } from '../../json/tree.ts';
import { excerpt } from '../../types/invalid.ts';
import { declaredType, listOf, type SqlType, structOf, TYPE_KINDS, TYPES } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { cast } from '../typing/casts.ts';
import { constantOf } from '../typing/constants.ts';
import { partFromJson } from './reading.ts';

/** The names that only the parser knows, and those that `json_structure` gives. */
const OTHER_NAMES = new Map([
  ['int', 'integer'],
  ['float', 'real'],
  ['utinyint', 'smallint'],
  ['usmallint', 'integer'],
  ['uinteger', 'bigint'],
  ['ubigint', 'decimal(20,0)'],
  ['hugeint', 'decimal(38,0)'],
  ['null', 'varchar'],
]);

function typeNamed(written: string): SqlType {
  const lower = written.trim().toLowerCase();
  if (lower.endsWith('[]')) return listOf(typeNamed(lower.slice(0, -2)));
  const [, name, modifiers] = /^(\w+) *(?:\(([\d, ]+)\))?$/.exec(OTHER_NAMES.get(lower) ?? lower) ?? [];
  const kind = TYPE_KINDS.find((each) => each === name || TYPES[each].aliases.includes(name));
  const type = kind && declaredType(kind, modifiers?.split(',').map(Number) ?? []);
  if (type) return type;
  throw invalidArgument(`the structure names ${excerpt(written)}, which is not a type`);
}

function typeOfStructure(tree: JsonTree): SqlType {
  if (typeof tree === 'string' && tree[0] === '"') return typeNamed(unquoted(tree));
  if (Array.isArray(tree) && tree.length === 1) return listOf(typeOfStructure(tree[0]));
  if (tree instanceof Map && tree.size > 0)
    return structOf(Array.from(tree, ([name, part]) => ({ name, type: typeOfStructure(part) })));
  throw invalidArgument('a structure is the name of a type, an array of one structure, or an object of several');
}

const TRANSFORM: Operation = {
  name: 'json_transform',
  yieldsNull: true,
  evaluate: ([json], { type }) => readJsonOrNull(type, valueAt(String(json))),
};

const transforming = (convert: (json: Expr, type: SqlType) => Expr): Overload<unknown>[] => [
  {
    params: ['json', 'json'],
    build([json, structure]) {
      const written = constantOf(structure)?.value;
      if (typeof written !== 'string') throw invalidArgument('a structure must be constant JSON');
      return convert(json, typeOfStructure(treeAt(written)));
    },
  },
];

export const JSON_TRANSFORMS: readonly ScalarEntry[] = [
  {
    names: ['json_transform', 'from_json'],
    description:
      'The value in the type that a structure describes, as `json_structure` writes one. A part that does not fit is NULL.',
    example: [`json_transform('{"a": [1, "x"]}', '{"a": ["INTEGER"]}')`, "{'a': [1, NULL]}"],
    overloads: transforming((json, type) => call(TRANSFORM, type, json)),
  },
  {
    names: ['json_transform_strict', 'from_json_strict'],
    description: 'The same, but a part that does not fit is an error.',
    example: [`json_transform_strict('[1]', '["DOUBLE"]')`, '[1]'],
    overloads: transforming((json, type) => partFromJson(json, type, cast)),
  },
];
