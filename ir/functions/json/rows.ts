import { call, caseOf, coalesce, not, onlyIf } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { childrenAt } from '../../json/cursor.ts';
import { DUCKDB_KIND_NAMES } from '../../json/structure.ts';
import { TextWriter } from '../../long-text.ts';
import { pack } from '../../nested.ts';
import type { Scalar } from '../../scalar.ts';
import { BIGINT, JSON_AS_WRITTEN, listOf, structOf, VARCHAR } from '../../types.ts';
import type { Overload, OverloadedEntry, RowRepeater } from '../definition.ts';
import { single, transformed } from '../lists/loops.ts';
import { fieldAt, fieldOf, structValue, unlessNull } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { nullOf, textLiteral } from '../typing/constants.ts';
import { keysOf } from './inspection.ts';
import { extracted, type Finish, pathQuery, same } from './paths.ts';
import { compacted, elementsOf, entriesOf, isOfKind, jsonText, kindName, ofKind, spliced, textAs } from './values.ts';

// A function that gives several columns returns them as a struct, which FROM spreads out.

const elements = (finish: Finish): Overload<RowRepeater>[] => [
  { params: ['json'], build: ([json], { over }) => finish(over(elementsOf(ofKind(json, 'array')))) },
];

function members(json: Expr, { over }: RowRepeater, finish: Finish): Expr {
  const entry = over(entriesOf(ofKind(json, 'object')));
  return structValue([fieldAt(entry, 0), finish(fieldAt(entry, 1))], ['key', 'value']);
}

const ROOT = textLiteral('$');

const described = (value: Expr): Record<string, Expr> => ({
  value,
  type: kindName(value, (kind) => DUCKDB_KIND_NAMES[kind]),
  atom: onlyIf(not(isOfKind(value, 'array', 'object', 'null')), value),
});

const structFrom = (fields: Record<string, Expr>): Expr => structValue(Object.values(fields), Object.keys(fields));

/** As in DuckDB, an array gives its elements, and a scalar itself. */
function children([document, path]: readonly Expr[], { over }: RowRepeater): Expr {
  const json = path ? extracted(document, path, same) : document;
  const place = path ? convert(path, VARCHAR) : ROOT;
  const child = (key: Expr, value: Expr, before: string, after: string) =>
    structValue([key, value, textLiteral(before), textLiteral(after)]);
  const entry = over(
    caseOf(
      [
        [
          isOfKind(json, 'object'),
          transformed(entriesOf(json), (each) => child(fieldAt(each, 0), fieldAt(each, 1), '.', '')),
        ],
        [
          isOfKind(json, 'array'),
          transformed(elementsOf(json), (each, at) => child(convert(at, VARCHAR), each, '[', ']')),
        ],
      ],
      unlessNull(json, single(child(nullOf(VARCHAR), json, '', ''))),
    ),
  );
  const [key, value, before, after] = [0, 1, 2, 3].map((at) => fieldAt(entry, at));
  const fullkey = spliced(VARCHAR, [place, before, coalesce([key, textLiteral('')]), after]);
  return structFrom({ key, ...described(value), fullkey, path: place });
}

const NODE = structOf(
  Object.entries({
    key: VARCHAR,
    value: JSON_AS_WRITTEN,
    id: BIGINT,
    parent: BIGINT,
    fullkey: VARCHAR,
    path: VARCHAR,
  }).map(([name, type]) => ({ name, type })),
);

/** Each value comes before its children. Keys have numbers too, which is why the ids have gaps. */
const WALK: Operation = {
  name: 'json_tree',
  evaluate([json, root], { type }) {
    const writer = new TextWriter();
    const waiting: [key: string | number | null, value: string, parent: Scalar, path: string][] = [
      [null, String(json), null, String(root)],
    ];
    for (let id = 0n, node = waiting.pop(); node; id++, node = waiting.pop()) {
      const [key, value, parent, path] = node;
      if (typeof key === 'string') id++;
      const fullkey = key === null ? path : path + (typeof key === 'string' ? `.${key}` : `[${key}]`);
      writer.add(pack(type, [pack(NODE, [key === null ? null : String(key), value, id, parent, fullkey, path])]));
      for (const child of childrenAt(value).reverse()) waiting.push([child.key, child.value, id, fullkey]);
    }
    return writer.text;
  },
};

function tree([document, path]: readonly Expr[], { over }: RowRepeater): Expr {
  const json = compacted(textAs(JSON_AS_WRITTEN, extracted(document, path, same)));
  const node = over(call(WALK, listOf(NODE), json, path ?? ROOT));
  const [key, value, id, parent, fullkey, above] = NODE.fields.map(({ name }) => fieldOf(node, name));
  return structFrom({ key, ...described(value), id, parent, fullkey, path: above });
}

export const JSON_ROWS: readonly OverloadedEntry<RowRepeater>[] = [
  {
    names: ['json_array_elements', 'jsonb_array_elements'],
    description: 'One row for each element of an array. In FROM, the column is `value`.',
    example: [`json_array_elements('[1, "a"]')`, '1, "a"'],
    columns: ['value'],
    overloads: elements(same),
  },
  {
    names: ['json_array_elements_text', 'jsonb_array_elements_text'],
    description: 'The same, as text.',
    example: [`json_array_elements_text('[1, "a"]')`, '1, a'],
    columns: ['value'],
    overloads: elements(jsonText),
  },
  {
    names: ['json_object_keys', 'jsonb_object_keys'],
    description: 'One row for each key of an object.',
    example: [`json_object_keys('{"a": 1, "b": 2}')`, 'a, b'],
    overloads: [{ params: ['json'], build: ([json], { over }) => over(keysOf(ofKind(json, 'object'))) }],
  },
  {
    names: ['json_each'],
    description:
      'A row of `key` and `value` for each child of a value, or of the one at a path. `type`, `atom`, `fullkey` and `path` can be named too.',
    example: [`(json_each('{"a": 1, "b": 2}')).fullkey`, '$.a, $.b'],
    columns: ['key', 'value'],
    overloads: [{ params: ['json', VARCHAR], required: 1, build: children }],
  },
  {
    names: ['jsonb_each'],
    description: 'A row of `key` and `value` for each member of an object.',
    example: [`(jsonb_each('{"a": "x"}')).value`, '"x"'],
    columns: ['key', 'value'],
    overloads: [{ params: ['json'], build: ([json], repeat) => members(json, repeat, same) }],
  },
  {
    names: ['json_each_text', 'jsonb_each_text'],
    description: 'The same, with the value as text.',
    example: [`(json_each_text('{"a": "x"}')).value`, 'x'],
    columns: ['key', 'value'],
    overloads: [{ params: ['json'], build: ([json], repeat) => members(json, repeat, jsonText) }],
  },
  {
    names: ['json_tree'],
    description: 'As `json_each`, for the value and all that it holds, with an `id` and that of the `parent`.',
    example: [`(json_tree('{"a": [1]}')).fullkey`, '$, $.a, $.a[0]'],
    columns: ['key', 'value', 'type', 'atom', 'id', 'parent', 'fullkey', 'path'],
    overloads: [{ params: ['json', VARCHAR], required: 1, build: tree }],
  },
  {
    names: ['jsonb_path_query'],
    description: 'One row for each value that a constant JSONPath matches.',
    example: [`jsonb_path_query('[{"a": 1}, {"a": 2}]', '$[*].a')`, '1, 2'],
    overloads: [{ params: ['json', VARCHAR], build: ([json, path], { over }) => over(pathQuery(json, path)) }],
  },
];
