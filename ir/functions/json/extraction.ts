import { compare, isNull, not } from '../../expressions/build.ts';
import { JSONB, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { TEXTS } from '../lists/primitives.ts';
import { countOf, elementAt, listValue, unlessNull } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral } from '../typing/constants.ts';

import { arrow, atListedPath, extracted, type Finish, pathQuery, same } from './paths.ts';
import { anySpelling, jsonText } from './values.ts';

const ZERO = integerLiteral(0);

/** The overload of one of DuckDB's functions that look at the value at a path. */
export const atPath = (finish: Finish, required = 2): Overload<unknown>[] => [
  { params: ['json', 'any'], required, build: ([json, path]) => extracted(json, path, finish) },
];

const listed = (finish: Finish): Overload<unknown>[] => [
  { params: ['json', TEXTS], build: ([json, keys]) => finish(atListedPath(json, keys)) },
];

/** `json_extract_path` takes keys in PostgreSQL, and a path in DuckDB. */
const spelledOut = (finish: Finish): Overload<unknown>[] => [
  {
    params: ['json', 'any'],
    variadic: true,
    build([json, ...keys]) {
      const isPath = keys.length === 1 && /^($|\$|\/)/.test(String(constantOf(keys[0])?.value ?? '-'));
      if (isPath || keys[0].type.kind === 'list') return arrow(json, keys[0], finish);
      return finish(atListedPath(json, listValue(keys.map((key) => convert(key, VARCHAR)))));
    },
  },
];

export const JSON_EXTRACTION: readonly ScalarEntry[] = [
  {
    names: ['->'],
    description:
      'The member with a key, or the element at an index from 0, which counts from the end if it is negative. Unless the value is JSONB, the key may be a path, as for `json_extract`.',
    example: [`'{"a": [1, 2]}'::json -> 'a' -> 1`, '2'],
    overloads: [{ params: ['json', 'any'], build: ([json, key]) => arrow(json, key, same) }],
  },
  {
    names: ['->>'],
    description: "As `->`, but gives text: a string loses its quotes, and JSON's `null` is NULL.",
    example: [`'{"a": "x"}'::json ->> 'a'`, 'x'],
    overloads: [{ params: ['json', 'any'], build: ([json, key]) => arrow(json, key, jsonText) }],
  },
  {
    names: ['#>'],
    description: 'The value at a list of keys and indexes.',
    example: [`'{"a": [1, 2]}'::jsonb #> '{a,0}'`, '1'],
    overloads: listed(same),
  },
  {
    names: ['#>>'],
    description: 'As `#>`, but gives text.',
    example: [`'{"a": ["x"]}'::jsonb #>> '{a,0}'`, 'x'],
    overloads: listed(jsonText),
  },
  {
    names: ['json_extract'],
    description:
      'The value at a [path](json.md#paths), with no white space. A wildcard, or a list of paths, gives a list.',
    example: [`json_extract('{"a": [1, 2]}', '$.a[#-1]')`, '2'],
    overloads: atPath(same),
  },
  {
    names: ['json_extract_string'],
    description: 'As `json_extract`, but gives text.',
    example: [`json_extract_string('{"a": ["x"]}', '/a/0')`, 'x'],
    overloads: atPath(jsonText),
  },
  {
    names: ['json_extract_path', 'jsonb_extract_path'],
    description: 'As `#>`, with a key or an index in each argument. One argument may be a path.',
    example: [`json_extract_path('{"a": [1, 2]}', 'a', '1')`, '2'],
    overloads: spelledOut(same),
  },
  {
    names: ['json_extract_path_text', 'jsonb_extract_path_text'],
    description: 'As `json_extract_path`, but gives text.',
    example: [`json_extract_path_text('{"a": "x"}', 'a')`, 'x'],
    overloads: spelledOut(jsonText),
  },
  {
    names: ['json_exists'],
    description: 'Whether there is a value at a path.',
    example: [`json_exists('{"a": null}', '$.a')`, 'true'],
    overloads: [
      {
        params: ['json', 'any'],
        build: ([json, path]) =>
          unlessNull(
            json,
            unlessNull(
              path,
              extracted(json, path, (value) => not(isNull(anySpelling(value)))),
            ),
          ),
      },
    ],
  },
  {
    names: ['jsonb_path_query_first'],
    description: 'The first value that a constant JSONPath matches. Filters and methods are refused.',
    example: [`jsonb_path_query_first('[{"a": 1}]', '$[*].a')`, '1'],
    overloads: [{ params: ['json', VARCHAR], build: ([json, path]) => elementAt(pathQuery(json, path), ZERO) }],
  },
  {
    names: ['jsonb_path_query_array'],
    description: 'All the values that it matches, as a JSON array.',
    example: [`jsonb_path_query_array('[{"a": 1}, {"a": 2}]', '$[*].a')`, '[1, 2]'],
    overloads: [{ params: ['json', VARCHAR], build: ([json, path]) => convert(pathQuery(json, path), JSONB) }],
  },
  {
    names: ['jsonb_path_exists', '@?'],
    description: 'Whether it matches any value.',
    example: [`jsonb_path_exists('{"a": 1}', '$.b')`, 'false'],
    overloads: [
      { params: ['json', VARCHAR], build: ([json, path]) => compare('>', countOf(pathQuery(json, path)), ZERO) },
    ],
  },
];
