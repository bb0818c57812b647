import fc from 'fast-check';
import { expect, test } from 'vitest';
import { call } from '../../ir/expressions/build.ts';
import {
  FIND_MEMBER,
  FIND_PATH,
  IS_JSON,
  JSON_TEXT,
  LIST_MEMBERS,
  TO_JSONB,
} from '../../ir/functions/json/primitives.ts';
import { canonicalAt } from '../../ir/json/tree.ts';
import type { PrebuiltOperation } from '../../ir/prebuilt/function.ts';
import { evaluatePrebuilt } from '../../ir/prebuilt/operation.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { JSONB_KEY } from '../../ir/types/definitions/json.ts';
import { BOOLEAN, VARCHAR } from '../../ir/types.ts';
import { rowsOf, testInBothModes } from '../support/modes.ts';

// JavaScript's own parser is the oracle. Strings are full of brackets, quotes and escapes, at every place in a block.

const SEED = Number(process.env.SINTER_SEED ?? 1);
const KEY = fc.constantFrom('a', 'b', 'aa', '', 'a"', 'é', '\\', '":');
const TEXT = fc.string({ unit: fc.constantFrom(...'"\\{}[],: a\n\x01é😀'), maxLength: 45, size: 'max' });

const { value: VALUE } = fc.letrec((again) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, true, false, 0, -1.5, 1e21),
    TEXT,
    KEY,
    again('array'),
    again('object'),
  ),
  array: fc.array(again('value'), { maxLength: 4 }),
  object: fc.dictionary(KEY, again('value'), { maxKeys: 5, noNullPrototype: true }),
}));

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const step = (value: unknown, key: string | number): unknown =>
  typeof key === 'number'
    ? Array.isArray(value)
      ? value.at(key)
      : undefined
    : isObject(value)
      ? value[key]
      : undefined;

const PATHS = [['a'], ['aa'], [''], ['a"'], ['é', 0], [0], [-1], [2, 'b'], ['a', 'b'], [1, -2]];

testInBothModes('paths in random documents', async (db) => {
  const values = fc.sample(VALUE, { seed: SEED, numRuns: 1500 });
  await db.insert('t', { n: values.map((_, n) => n), v: values.map((value, n) => JSON.stringify(value, null, n % 3)) });
  const arrows = PATHS.map((path) => path.map((key) => ` -> ${typeof key === 'number' ? key : `'${key}'`}`).join(''));
  const sql = `SELECT ${arrows.map((each) => `v${each}`)}, json_array_length(v), json_keys(v), v ->> 0, to_json(v ->> 0) FROM t ORDER BY n`;
  const expected = values.map((value) => {
    const first = step(value, 0) ?? null;
    const text = first === null || typeof first === 'string' ? first : JSON.stringify(first);
    const found = PATHS.map((path) => JSON.stringify(path.reduce(step, value)) ?? null);
    const length = Array.isArray(value) ? value.length : 0;
    return [
      ...found,
      length,
      isObject(value) ? Object.keys(value) : [],
      text,
      text === null ? null : JSON.stringify(text),
    ];
  });
  expect(await rowsOf(db, sql)).toEqual(expected);
});

test('the code gives what the JavaScript that stands behind it does', () => {
  const values = fc.sample(fc.tuple(VALUE, KEY, fc.constantFrom(...PATHS)), { seed: SEED, numRuns: 600 });
  for (const [n, [value, key, path]] of values.entries()) {
    const json = JSON.stringify(value, null, n % 3);
    const steps = JSON.stringify(path.map((each) => (typeof each === 'number' ? { index: each } : { key: each })));
    const calls: [PrebuiltOperation, ...Scalar[]][] = [
      [FIND_PATH, json, steps, n % 2],
      [FIND_MEMBER, json, key, n % 2],
      [IS_JSON, json.slice(0, n % 50)],
      [JSON_TEXT, json],
      [LIST_MEMBERS, json],
      [TO_JSONB, json],
      [JSONB_KEY, canonicalAt(json)],
    ];
    for (const [operation, ...operands] of calls) {
      const { prebuilt } = operation;
      const applied = call(operation, prebuilt.result === 'text' ? VARCHAR : BOOLEAN);
      expect(evaluatePrebuilt(prebuilt, operands, applied)).toBe(prebuilt.otherwise?.(operands, 0, applied));
    }
  }
});

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

testInBothModes('documents with one character changed are valid where they parse', async (db) => {
  const edits = fc.tuple(VALUE, fc.nat(), fc.constantFrom('', ...'"\\{}[],: 0-.eEu\t\x01tn'), fc.nat(1));
  const texts = fc.sample(edits, { seed: SEED, numRuns: 3000 }).map(([value, place, character, dropped]) => {
    const characters = [...JSON.stringify(value)];
    return characters.toSpliced(place % (characters.length + 1), dropped, character).join('');
  });
  await db.insert('t', { n: texts.map((_, n) => n), v: texts });
  expect((await rowsOf(db, 'SELECT json_valid(v) FROM t ORDER BY n')).flat()).toEqual(texts.map(parses));
});
