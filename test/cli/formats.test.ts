import { describe, expect, test } from 'vitest';
import { lines, sinter } from './sinter.ts';

const printed = async (format: string, sql: string, ...more: string[]) =>
  (await sinter('query', sql, '--format', format, ...more)).stdout;

const CITIES = `SELECT * FROM (VALUES ('東京', 37.4), ('Zürich', NULL), ('', 0.5)) AS t(city, millions)`;

describe('table', () => {
  test('aligns by width on the screen, numbers to the right', async () => {
    expect(await printed('table', CITIES)).toBe(
      lines(
        '┌────────┬──────────┐',
        '│ city   │ millions │',
        '├────────┼──────────┤',
        '│ 東京   │     37.4 │',
        '│ Zürich │     NULL │',
        '│        │      0.5 │',
        '└────────┴──────────┘',
      ),
    );
  });

  test('spells out control characters', async () => {
    expect(await printed('table', 'SELECT \'a\x1b[2J\nb\' AS "x\ty"')).toMatch(/x\\ty.*a\\u001b\[2J\\nb/s);
  });
});

test('markdown keeps data from turning into markup', async () => {
  expect(await printed('markdown', "SELECT '<b>|*' AS unit_name, 12 AS n")).toBe(
    lines('| unit_name |   n |', '| --------- | --: |', '| \\<b\\>\\|\\* |  12 |'),
  );
});

describe('csv', () => {
  test('tells NULL from the empty text', async () => {
    expect(await printed('csv', CITIES)).toBe(lines('city,millions', '東京,37.4', 'Zürich,', '"",0.5'));
  });

  test('quotes what a reader could split or trim', async () => {
    expect(await printed('csv', `SELECT 'a,b' AS a, '3" pipe' AS b, 'x\ny' AS c, ' z' AS d, 'p;q' AS e`)).toBe(
      lines('a,b,c,d,e', '"a,b","3"" pipe","x\ny"," z","p;q"'),
    );
  });

  test('escapes formulas only on request, and only in text', async () => {
    const sql = `SELECT '=1+1' AS "@name", -2.5 AS n`;
    expect(await printed('csv', sql)).toBe(lines('@name,n', '=1+1,-2.5'));
    expect(await printed('csv', sql, '--escape-formulas')).toBe(lines("'@name,n", "'=1+1,-2.5"));
  });
});

describe('json', () => {
  test('is an array of objects', async () => {
    expect(JSON.parse(await printed('json', CITIES))).toEqual([
      { city: '東京', millions: 37.4 },
      { city: 'Zürich', millions: null },
      { city: '', millions: 0.5 },
    ]);
    expect(JSON.parse(await printed('json', 'SELECT 1 WHERE false'))).toEqual([]);
  });

  test.for([
    ['9223372036854775807', '9223372036854775807'],
    ['12345678901234567890.120', '12345678901234567890.120'],
    ["'NaN'::float8", '"NaN"'],
    ["'-0'::float8", '-0'],
    ['0.1::real', '0.1'],
    ["'42'", '"42"'],
    ['1 < 2', 'true'],
    ["DATE '2024-02-29'", '"2024-02-29"'],
    ["TIMESTAMP '2024-02-29 12:00:00.000001'", '"2024-02-29 12:00:00.000001"'],
    ["'\\x00ff'::bytea", '"\\\\x00ff"'],
  ])('writes %s as %s', async ([sql, json]) => {
    expect(await printed('ndjson', `SELECT ${sql} AS v`)).toBe(lines(`{"v":${json}}`));
  });

  test('keeps every column of a repeated name', async () => {
    expect(await printed('ndjson', 'SELECT 1 AS a, 2 AS a, 3 AS a_2')).toBe(lines('{"a":1,"a_3":2,"a_2":3}'));
  });
});

test("an enum's labels are texts, whatever its name", async () => {
  const sql = `CREATE TYPE ENDPOINT AS ENUM ('1', '=A1'); SELECT '1'::ENDPOINT AS a, '=A1'::ENDPOINT AS b, -1.5 AS c`;
  expect(await printed('ndjson', sql)).toBe(lines('{"a":"1","b":"=A1","c":-1.5}'));
  expect(await printed('csv', sql, '--escape-formulas')).toBe(lines('a,b,c', "1,'=A1,-1.5"));
});
