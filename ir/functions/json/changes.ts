import { invalidArgument } from '../../errors.ts';
import { call, coalesce, FALSE, TRUE } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { concatenated, patched, putAt, removeAt, removeKeys, withoutNullMembers } from '../../json/editing.ts';
import { CANONICAL, COMPACT, type JsonTree, spellTree, treeAt } from '../../json/tree.ts';
import { unpack } from '../../nested.ts';
import type { Scalar } from '../../scalar.ts';
import { BOOLEAN, INTEGER, JSON_AS_WRITTEN, JSONB } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { TEXTS } from '../lists/primitives.ts';
import { listValue, unlessNull } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { isInteger, UNRESOLVED } from '../typing/type-classes.ts';
import { anySpelling, compacted, isJson, textAs } from './values.ts';

/** An operation that parses its first operand, changes it, and spells it as the type of its result asks. */
const editing = (name: string, edit: (tree: JsonTree, ...others: Scalar[]) => JsonTree): Operation => ({
  name,
  evaluate: ([json, ...others], { type }) =>
    spellTree(edit(treeAt(String(json)), ...others), type.kind === 'jsonb' ? CANONICAL : COMPACT),
});

function stepsIn(packed: Scalar): string[] {
  const steps = unpack(TEXTS, packed);
  if (steps.includes(null)) throw invalidArgument('a step of a JSON path must not be NULL');
  return steps.map(String);
}

const SET = editing('jsonb_set', (tree, path, value, creates) =>
  putAt(tree, stepsIn(path), treeAt(String(value)), creates ? 'create' : 'replace'),
);
const INSERT = editing('jsonb_insert', (tree, path, value, isAfter) =>
  putAt(tree, stepsIn(path), treeAt(String(value)), isAfter ? 'after' : 'before'),
);
const REMOVE_PATH = editing('#-', (tree, path) => removeAt(tree, stepsIn(path)));
const REMOVE_KEYS = editing('jsonb_delete', (tree, keys) =>
  removeKeys(
    tree,
    unpack(TEXTS, keys).flatMap((key) => (key === null ? [] : String(key))),
  ),
);
const REMOVE_ELEMENT = editing('jsonb_delete_element', (tree, index) => {
  if (!Array.isArray(tree)) throw invalidArgument('an index can only be deleted from a JSON array');
  return removeAt(tree, [String(index)]);
});
const CONCATENATE = editing('jsonb_concat', (tree, other) => concatenated(tree, treeAt(String(other))));
const PATCH = editing('json_merge_patch', (tree, patch) => patched(tree, treeAt(String(patch))));
const STRIP_NULLS = editing('json_strip_nulls', withoutNullMembers);

const putting = (put: Operation, byDefault: Expr): Overload<unknown>[] => [
  {
    params: ['json', TEXTS, 'json', BOOLEAN],
    required: 3,
    build: ([json, path, value, option = byDefault]) => call(put, JSONB, anySpelling(json), path, value, option),
  },
];

function removed([json, unwanted]: readonly Expr[]): Expr {
  if (isInteger(unwanted.type)) return call(REMOVE_ELEMENT, JSONB, json, convert(unwanted, INTEGER));
  const keys = unwanted.type.kind === 'list' ? unwanted : unlessNull(unwanted, listValue([unwanted]));
  return call(REMOVE_KEYS, JSONB, json, convert(keys, TEXTS));
}

/** Beside a text, `||` joins texts. */
const areJsonb = (args: readonly Expr[]): boolean =>
  args.some(({ type }) => type.kind === 'jsonb') && args.every(({ type }) => isJson(type) || type === UNRESOLVED);

export const JSON_CHANGES: readonly ScalarEntry[] = [
  {
    names: ['||'],
    description: 'Merges the top levels of two JSONB objects. Any other values are joined as arrays.',
    example: [`'{"a": 1}'::jsonb || '{"b": 2}'`, '{"a": 1, "b": 2}'],
    overloads: [{ params: [JSONB, JSONB], claims: areJsonb, build: (args) => call(CONCATENATE, JSONB, ...args) }],
  },
  {
    names: ['-'],
    description: 'The value without a key, a list of keys, or the element at an index.',
    example: [`'{"a": 1, "b": 2}'::jsonb - 'a'`, '{"b": 2}'],
    overloads: [{ params: [JSONB, 'any'], claims: ([{ type }]) => type.kind === 'jsonb', build: removed }],
  },
  {
    names: ['#-'],
    description: 'The value without what lies at a list of keys and indexes.',
    example: [`'{"a": [1, 2]}'::jsonb #- '{a,0}'`, '{"a": [2]}'],
    overloads: [{ params: ['json', TEXTS], build: (args) => call(REMOVE_PATH, JSONB, ...args) }],
  },
  {
    names: ['jsonb_set'],
    description:
      'The value with another at a path. The last step is added if it is missing, unless a fourth argument is false.',
    example: [`jsonb_set('{"a": [1]}', '{a,0}', '2')`, '{"a": [2]}'],
    overloads: putting(SET, TRUE),
  },
  {
    names: ['jsonb_insert'],
    description:
      'The value with a new member, or with a new element before the one at a path; if a fourth argument is true, after it.',
    example: [`jsonb_insert('{"a": [1]}', '{a,0}', '2')`, '{"a": [2, 1]}'],
    overloads: putting(INSERT, FALSE),
  },
  {
    names: ['json_merge_patch'],
    description: 'Applies patches as RFC 7396 says: objects merge at every level, and `null` removes a member.',
    example: [`json_merge_patch('{"a": 1, "b": 2}', '{"a": null}')`, '{"b":2}'],
    overloads: [
      {
        params: ['json', 'json'],
        variadic: true,
        build: (args) =>
          args.reduce((json, patch) =>
            coalesce([call(PATCH, JSON_AS_WRITTEN, json, patch), compacted(textAs(JSON_AS_WRITTEN, patch))]),
          ),
      },
    ],
  },
  {
    names: ['json_strip_nulls'],
    description: 'The value without the members that are `null`, at any depth.',
    example: [`json_strip_nulls('{"a": null, "b": [null]}')`, '{"b":[null]}'],
    overloads: [{ params: ['json'], build: ([json]) => call(STRIP_NULLS, JSON_AS_WRITTEN, json) }],
  },
  {
    names: ['jsonb_strip_nulls'],
    description: 'The same, as JSONB.',
    example: [`jsonb_strip_nulls('{"a": null, "b": 1}')`, '{"b": 1}'],
    overloads: [{ params: ['json'], build: ([json]) => call(STRIP_NULLS, JSONB, anySpelling(json)) }],
  },
];
