import { indexOfName } from '../../catalog.ts';
import { SinterError } from '../../errors.ts';
import type { Expr } from '../../expressions/expression.ts';
import { isRow, listOf, structOf, VARCHAR } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { fieldAt, fieldsOf, listValue, retyped, structValue, unlessNull } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { textLiteral } from '../typing/constants.ts';
import { has, strictly } from './searching.ts';

interface NamedValue {
  readonly name: string;
  readonly value: Expr;
}

const namedValues = (struct: Expr): NamedValue[] =>
  fieldsOf(struct).map(({ name }, at) => ({ name, value: fieldAt(struct, at) }));

function structFrom(fields: readonly NamedValue[]): Expr {
  if (fields.some(({ name }) => name === '') && fields.some(({ name }) => name !== ''))
    throw new SinterError('TYPE_MISMATCH', 'a struct cannot mix fields that have names with those of a ROW');
  return structValue(
    fields.map(({ value }) => value),
    fields.map(({ name }) => name),
  );
}

function updated(struct: Expr, changes: Expr): Expr {
  const fields = namedValues(struct);
  for (const change of namedValues(changes)) {
    const at = indexOfName(fields, change.name);
    fields[at < 0 ? fields.length : at] = change;
  }
  return structFrom(fields);
}

const fieldList = (struct: Expr): Expr => unlessNull(struct, listValue(namedValues(struct).map(({ value }) => value)));

const joined: Overload<ScalarContext>['build'] = (structs, { repeatable }) =>
  structFrom(structs.map(repeatable).flatMap(namedValues));

function keysOf(struct: Expr): Expr {
  const fields = fieldsOf(struct);
  if (isRow({ fields })) throw new SinterError('TYPE_MISMATCH', 'the fields of a ROW have no names');
  return unlessNull(struct, convert(listValue(fields.map(({ name }) => textLiteral(name))), listOf(VARCHAR)));
}

export const STRUCT_FUNCTIONS: readonly ScalarEntry[] = [
  {
    names: ['struct_insert'],
    description: 'The struct with more fields, each written as `name => value`.',
    example: ["struct_insert({'a': 1}, b => 2)", "{'a': 1, 'b': 2}"],
    fieldsFrom: 1,
    overloads: [{ params: ['struct', 'struct'], build: joined }],
  },
  {
    names: ['struct_update'],
    description: 'The same, but a field that exists is replaced.',
    example: ["struct_update({'a': 1, 'b': 2}, a => 'x')", "{'a': x, 'b': 2}"],
    fieldsFrom: 1,
    overloads: [
      {
        params: ['struct', 'struct'],
        build: ([struct, changes], { repeatable }) => updated(repeatable(struct), changes),
      },
    ],
  },
  {
    names: ['struct_concat'],
    description: 'A struct of the fields of all the structs.',
    example: ["struct_concat({'a': 1}, {'b': 2})", "{'a': 1, 'b': 2}"],
    overloads: [{ params: ['struct'], variadic: true, build: joined }],
  },
  {
    names: ['struct_keys'],
    description: 'The list of the names of the fields.',
    example: ["struct_keys({'a': 1, 'b': 2})", '[a, b]'],
    overloads: [{ params: ['struct'], build: ([struct]) => keysOf(struct) }],
  },
  {
    names: ['struct_values'],
    description: 'The fields as a ROW.',
    example: ["struct_values({'a': 1, 'b': 2})", '(1, 2)'],
    overloads: [
      {
        params: ['struct'],
        build: ([struct]) => retyped(struct, structOf(fieldsOf(struct).map(({ type }) => ({ name: '', type })))),
      },
    ],
  },
  {
    names: ['struct_contains', 'struct_has'],
    description: 'Whether a field has a value.',
    example: ['struct_contains((1, 2), 2)', 'true'],
    overloads: [strictly(['struct', 'unresolved'], (struct, value) => has(fieldList(struct), value))],
  },
  {
    names: ['struct_position', 'struct_indexof'],
    description: 'The position of the first field that has a value, from 1, or NULL.',
    example: ['struct_position((1, 2), 2)', '2'],
    overloads: [
      {
        params: ['struct', 'unresolved'],
        build: ([struct, value], { apply, repeatable }) =>
          apply('list_position', [fieldList(repeatable(struct)), value]),
      },
    ],
  },
];
