import { writeFile } from 'node:fs/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEED } from '../../property/settings.ts';
import { linesOf, read, withFiles } from './reading.ts';

test.for<[string, string[]]>([
  ['[{"a":1,"b":"x"},\n {"b":"y\\n\\u00e9", "a":2.5}]', ['a DOUBLE, b VARCHAR', '1|x', '2.5|y\né']],
  ['\ufeff{"a":1}\r\n\r\n{"b":true}\r\n{}', ['a BIGINT, b BOOLEAN', '1|null', 'null|true', 'null|null']],
  ['{"n":10000000000000000007}', ['n DECIMAL(38,0)', '10000000000000000007']],
  ['{"n":"12"}{"n":"13"}', ['n VARCHAR', '12', '13']],
  ['{"n":1}{"n":"x"}{"n":true}{"n":null}', ['n VARCHAR', '1', 'x', 'true', 'null']],
  ['{"n":1}{"n":""}', ['n VARCHAR', '1', '']],
  ['{"n":NaN}{"n":"-Infinity"}{"n":1}', ['n DOUBLE', 'NaN', '-Infinity', '1']],
  ['{"d":"2020-02-29","t":"2020-02-29T10:00:00.000Z"}', ['d DATE, t TIMESTAMPTZ', '2020-02-29|2020-02-29 10:00:00+00']],
  [
    '{"k":1,"v":{ "a b": [1.10, 10000000000000000007, "}"] }}',
    ['k BIGINT, v VARCHAR', '1|{"a b":[1.10,10000000000000000007,"}"]}'],
  ],
  ['{"a":1,"A":2,"__proto__":3}', ['a BIGINT, A_2 BIGINT, __proto__ BIGINT', '1|2|3']],
  ['[1, 2]', ['value BIGINT', '1', '2']],
])('%s', async ([contents, lines]) => {
  expect(linesOf(await read('t.json', contents))).toEqual(lines);
});

test.for<[string, string, string, string[], string?]>([
  ['t.jsonl', '[1,2]\n[3, 4]\n', '', ['value VARCHAR', '[1,2]', '[3,4]']],
  ['t.jsonl', '[1,2]\n', '', ['value VARCHAR', '[1,2]']],
  ['t.jsonl', '[{"a":1},{"a":2}]\n', '', ['a BIGINT', '1', '2']],
  ['t.jsonl', '{"n":1}\n\0\0\0\n{"n":4}', '', ['n BIGINT', '1', '4'], 'skipped 3 zero bytes'],
  ['t.jsonl', '{"n":1}\n\0\n', 'ignore_errors = true', ['n BIGINT', '1'], 'skipped 1 zero byte'],
  ['t.json', '["a"]\n[]\n', '', ['value VARCHAR', '["a"]', '[]']],
  ['t.ndjson', '[{"a":1},{"a":2}]\n[{"a":3}]', '', ['value VARCHAR', '[{"a":1},{"a":2}]', '[{"a":3}]']],
  ['t.jsonl', '{"a":1}\n[2,3]\n', '', ['a BIGINT, value VARCHAR', '1|null', 'null|[2,3]']],
  ['t.jsonl', '[\n{"a":1},\n{"a":2}\n]\n', '', ['a BIGINT', '1', '2']],
  ['t.json', '[{"a":1},{"a":2}]\n[{"a":3}]', '', ['a BIGINT', '1', '2', '3'], 'the elements of 2 arrays'],
  ['t.jsonl', '[1]\n[2,3]', "format = 'array'", ['value BIGINT', '1', '2', '3']],
  ['t.json', '[1,2]', "format = 'newline_delimited'", ['value VARCHAR', '[1,2]']],
  ['t.json', '[{"a": 1},{"a":2}]', 'records = false', ['json VARCHAR', '{"a":1}', '{"a":2}']],
  ['t.json', '{"a":1,"b":"2"}', "columns = {b: 'INT', c: 'DATE'}", ['b INTEGER, c DATE', '2|null']],
  ['t.jsonl', '{"n":1}\n{"n":', 'ignore_errors = true', ['n BIGINT', '1'], 'dropped 1 record, on line 2'],
  [
    't.jsonl',
    '3,"m":4}\n{"n":1}\r\n{"m":[1,\n2024 up\n{"n":2}{"n":3}\n{"m":0x1}\n{"m":1,"m":2}\n{"m":"a\n{"n":4}',
    'ignore_errors = true',
    ['n BIGINT', '1', '2', '3', '4'],
    'dropped 6 records, on lines 1 (not valid JSON: expected a line end but found ","), 3, 4, 6, 7, …',
  ],
  [
    't.json',
    '[{"n":\n"x"},\n{"n":2},\n{"n":2.5}]',
    "types = {n: 'INT'}, ignore_errors = true",
    ['n INTEGER', '2'],
    'on lines 1 (column "n": "x" is not a valid INTEGER), 4',
  ],
])('%s with %j and %s', async ([name, contents, options, lines, notice]) => {
  const result = await read(name, contents, options);
  expect([linesOf(result), result.notices]).toEqual([lines, notice ? [expect.stringContaining(notice)] : []]);
});

test.for([
  ['[{"a":1},\n{"a":2}', 'line 2: not valid JSON: the file ends too early'],
  ['[{"a":1} {"a":2}]', 'expected "," or "]"'],
  ['{"a":1}\n{a:2}', 'line 2: not valid JSON: expected a key in double quotes'],
  ['{"a":1}\n{"a":01}', 'line 2: column "a": not valid JSON'],
  [`${'{\n"a":1\n}\n'.repeat(3)}{\n"a":1x\n}`, 'line 12: column "a": not valid JSON'],
  ['{"a":"x"}\n{"a":"y\n"}', 'line 2: not valid JSON: a string is not closed on its line'],
  ['{"a":1}\n{"a":}', 'line 2: not valid JSON: expected a value'],
  ['{"a":1\n}\n{"a":1', 'the file ends too early'],
  ['{"a":[1,}}', 'not valid JSON'],
  ['{"a":1,"a":2}', 'the object has this key twice'],
  ['[]', 'the file is empty'],
])('refuses %s', async ([contents, message]) => {
  await expect(read('t.json', contents)).rejects.toThrow(message);
});

test('a late key adds a column, and a late value widens one', async () => {
  const files = { 't.jsonl': `${'{"a":4}\n'.repeat(200_000)}{"a":0.5,"b":"x"}\n` };
  const result = await withFiles(files, ({ query }) => query("SELECT sum(a), count(b) FROM '~/t.jsonl'"));
  expect(result.rows()).toEqual([[800_000.5, 1n]]);
});

test('objects that are nearly alike are read as they are written', async () => {
  const value = fc.constantFrom(
    ...['x', 'x', 'a"b', 'ends in \\', '","b":"', 'é'.repeat(20), 7, null, true, { b: 1 }, [1, 2]],
  );
  const keys = fc.constantFrom(...[['a', 'b'], ['a', 'b'], ['a', 'b'], ['b', 'a'], ['a'], ['a', 'c']]);
  const record = fc
    .tuple(keys, value, value)
    .map(([names, ...values]) => Object.fromEntries(names.map((name, i) => [name, values[i]])));
  const textOf = (each: unknown = null) => (each === null || typeof each === 'string' ? each : JSON.stringify(each));
  await withFiles({}, async ({ query, folder }) => {
    const property = fc.asyncProperty(fc.array(record, { minLength: 20 }), fc.nat(2), async (rest, indent) => {
      const records = [{ a: 'x', b: 'x', c: 'x' }, ...rest];
      await writeFile(`${folder}/t.json`, JSON.stringify(records, null, indent));
      const expected = records.map(({ a, b, c }) => [a, b, c].map((each) => textOf(each)));
      expect((await query("SELECT * FROM '~/t.json'")).rows()).toEqual(expected);
    });
    await fc.assert(property, { seed: SEED, numRuns: 40 });
  });
});
