import { invalidArgument } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { sortedMembers } from '../../json/tree.ts';
import { unpack } from '../../nested.ts';
import { JSON_AS_WRITTEN, JSONB, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { TEXTS } from '../lists/primitives.ts';
import { cast, convert } from '../typing/casts.ts';
import { constantOf } from '../typing/constants.ts';
import { orJsonNull } from './conversion.ts';
import { asJson, BINARY, canonicalJson, DUCKDB, keyOf, POSTGRES, type Spelling } from './spellings.ts';
import { asJsonb, compacted, spliced } from './values.ts';

const separated = (items: readonly (Expr | string)[][], comma: string) =>
  items.flatMap((item, at) => (at > 0 ? [comma, ...item] : item));

const array = ({ type, comma, part }: Spelling): Overload<unknown> => ({
  params: ['unresolved'],
  required: 0,
  variadic: true,
  build: (values) =>
    spliced(type, [
      '[',
      ...separated(
        values.map((value) => [orJsonNull(part(value))]),
        comma,
      ),
      ']',
    ]),
});

function objectOf(args: readonly Expr[], spelling: Spelling): Expr {
  const { type, comma, colon, part } = spelling;
  if (args.length % 2 > 0) throw invalidArgument('a JSON object needs a value after each key');
  const pairs = args.flatMap((key, at) => (at % 2 === 0 ? [[key, args[at + 1]] as const] : []));
  const names = pairs.flatMap(([key]) => constantOf(convert(key, VARCHAR))?.value ?? []).map(String);
  // The members of JSONB are put in order here, if their keys are known.
  if (type === JSONB && names.length < pairs.length) return asJsonb(objectOf(args, POSTGRES));
  const members =
    type === JSONB
      ? sortedMembers(new Map(names.map((name, at) => [name, pairs[at][1]]))).map(
          ([name, value]) => [JSON.stringify(name), value] as const,
        )
      : pairs.map(
          ([key, value], at) => [names.length < pairs.length ? keyOf(key) : JSON.stringify(names[at]), value] as const,
        );
  return spliced(type, [
    '{',
    ...separated(
      members.map(([key, value]) => [key, colon, orJsonNull(part(value))]),
      comma,
    ),
    '}',
  ]);
}

const object = (spelling: Spelling): Overload<unknown> => ({
  params: ['unresolved'],
  required: 0,
  variadic: true,
  build: (args) => objectOf(args, spelling),
});

const OBJECT_OF_LISTS: Operation = {
  name: 'json_object',
  evaluate(lists) {
    const [first, second] = lists.map((list) => unpack(TEXTS, list));
    const [keys, values] = second ? [first, second] : [0, 1].map((half) => first.filter((_, at) => at % 2 === half));
    if (keys.length !== values.length || keys.includes(null))
      throw invalidArgument('a JSON object needs as many values as keys, and no key may be NULL');
    return `{${keys.map((key, at) => `${JSON.stringify(key)} : ${JSON.stringify(values[at])}`).join(', ')}}`;
  },
};

const ofLists = (lists: readonly Expr[]): Expr => call(OBJECT_OF_LISTS, JSON_AS_WRITTEN, ...lists);

export const JSON_BUILDING: readonly ScalarEntry[] = [
  {
    names: ['json_object'],
    description: 'With a list of keys and one of texts, or one list in which they take turns, an object of strings.',
    example: ["json_object(ARRAY['a'], ARRAY['1'])", '{"a" : "1"}'],
    overloads: [
      {
        params: [TEXTS, TEXTS],
        required: 1,
        claims: ([first, second]) => first.type.kind === 'list' || !second,
        build: ofLists,
      },
    ],
  },
  {
    names: ['jsonb_object'],
    description: 'The same, as JSONB.',
    example: ["jsonb_object('{a,1}')", '{"a": "1"}'],
    overloads: [{ params: [TEXTS, TEXTS], required: 1, build: (lists) => asJsonb(ofLists(lists)) }],
  },
  {
    names: ['to_json', 'json_quote', 'row_to_json', 'array_to_json'],
    description: 'A value as JSON: a text is a string, a list an array, and a struct or a map an object.',
    example: ["to_json({'a': ['x', NULL]})", '{"a":["x",null]}'],
    overloads: [{ params: ['unresolved'], build: ([value]) => asJson(value) }],
  },
  {
    names: ['to_jsonb'],
    description: 'The same, as JSONB.',
    example: ["to_jsonb({'bb': 1, 'c': 2})", '{"c": 2, "bb": 1}'],
    overloads: [{ params: ['unresolved'], build: ([value]) => canonicalJson(value) }],
  },
  {
    names: ['json'],
    description: 'Reads a text as JSON, and drops its white space.',
    example: ["json('[1, 2]')", '[1,2]'],
    overloads: [{ params: ['any'], build: ([value]) => compacted(cast(value, JSON_AS_WRITTEN)) }],
  },
  ...(
    [
      ['json_build_array', POSTGRES, '[1, null]'],
      ['jsonb_build_array', BINARY, '[1, null]'],
      ['json_array', DUCKDB, '[1,null]'],
    ] as const
  ).map(
    ([name, spelling, result]): ScalarEntry => ({
      names: [name],
      description: 'An array of the values, in which NULL is `null`.',
      example: [`${name}(1, NULL)`, result],
      overloads: [array(spelling)],
    }),
  ),
  ...(
    [
      ['json_build_object', POSTGRES, '{"b" : 1, "a" : null}'],
      ['jsonb_build_object', BINARY, '{"a": null, "b": 1}'],
      ['json_object', DUCKDB, '{"b":1,"a":null}'],
    ] as const
  ).map(
    ([name, spelling, result]): ScalarEntry => ({
      names: [name],
      description: 'An object of keys and values, which take turns.',
      example: [`${name}('b', 1, 'a', NULL)`, result],
      overloads: [object(spelling)],
    }),
  ),
];
