import { call, not, onlyIf } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import type { JsonKind } from '../../json/cursor.ts';
import { DUCKDB_KIND_NAMES, structureAt } from '../../json/structure.ts';
import { CANONICAL, COMPACT, type JsonLayout, spellTree, treeAt } from '../../json/tree.ts';
import { BOOLEAN, INTEGER, JSON_AS_WRITTEN, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { transformed } from '../lists/loops.ts';
import { fieldAt } from '../nested/build.ts';
import { operation } from '../operation.ts';
import { atPath } from './extraction.ts';
import { ARRAY_LENGTH, IS_JSON } from './primitives.ts';
import { anySpelling, entriesOf, isOfKind, kindName, ofKind, textAs } from './values.ts';

const arrayLength = (json: Expr): Expr => call(ARRAY_LENGTH, INTEGER, anySpelling(json));

export const keysOf = (json: Expr): Expr => transformed(entriesOf(json), (entry) => fieldAt(entry, 0));

const postgresName = (kind: JsonKind): string => (['natural', 'negative', 'fraction'].includes(kind) ? 'number' : kind);

const STRUCTURE = operation('json_structure', (json: string) => spellTree(structureAt(json), COMPACT));

const INDENT = '    ';

function pretty(layout: JsonLayout): Overload<unknown>[] {
  const indented = { ...layout, comma: ',', colon: ': ', indent: INDENT };
  const spell: Operation = operation('json_pretty', (json: string) => spellTree(treeAt(json), indented));
  return [{ params: ['json'], build: ([json]) => call(spell, VARCHAR, anySpelling(json)) }];
}

export const JSON_INSPECTION: readonly ScalarEntry[] = [
  {
    names: ['json_valid'],
    description: 'Whether a text is JSON.',
    example: [`json_valid('{"a": }')`, 'false'],
    overloads: [{ params: [VARCHAR], build: ([text]) => call(IS_JSON, BOOLEAN, text) }],
  },
  {
    names: ['json_typeof', 'jsonb_typeof'],
    description: 'One of `object`, `array`, `string`, `number`, `boolean` and `null`.',
    example: ["json_typeof('1.5')", 'number'],
    overloads: [{ params: ['json'], build: ([json]) => kindName(json, postgresName) }],
  },
  {
    names: ['json_type'],
    description: "DuckDB's name for the kind of a value, or of the one at a path.",
    example: [`json_type('{"a": -1}', '$.a')`, 'BIGINT'],
    overloads: atPath((json) => kindName(json, (kind) => DUCKDB_KIND_NAMES[kind]), 1),
  },
  {
    names: ['json_array_length'],
    description: 'The number of elements, or 0 for anything but an array. Optional: a path.',
    example: ["json_array_length('[1, [2, 3]]')", '2'],
    overloads: atPath(arrayLength, 1),
  },
  {
    names: ['jsonb_array_length'],
    description: 'The number of elements. Anything but an array is an error.',
    example: ["jsonb_array_length('[]')", '0'],
    overloads: [{ params: ['json'], build: ([json]) => arrayLength(ofKind(json, 'array')) }],
  },
  {
    names: ['json_keys'],
    description: "The list of an object's keys. Optional: a path.",
    example: [`json_keys('{"a": 1, "b": 2}')`, '[a, b]'],
    overloads: atPath(keysOf, 1),
  },
  {
    names: ['json_value'],
    description: 'As `json_extract`, but gives the JSON as text, and NULL for an array, an object or `null`.',
    example: [`json_value('{"a": 1}', '$.a')`, '1'],
    overloads: atPath((json) => onlyIf(not(isOfKind(json, 'array', 'object', 'null')), textAs(VARCHAR, json))),
  },
  {
    names: ['json_structure'],
    description: 'The shape of a value, with the name of a type for each scalar.',
    example: [`json_structure('{"a": [1, 2.5]}')`, '{"a":["DOUBLE"]}'],
    overloads: [{ params: ['json'], build: ([json]) => call(STRUCTURE, JSON_AS_WRITTEN, json) }],
  },
  {
    names: ['json_pretty'],
    description: 'The text with each value on an indented line.',
    example: ["length(json_pretty('[1]'))", '9'],
    overloads: pretty(COMPACT),
  },
  {
    names: ['jsonb_pretty'],
    description: 'The same, with the keys in the order of JSONB.',
    example: ["length(jsonb_pretty('[1]'))", '9'],
    overloads: pretty(CANONICAL),
  },
];
