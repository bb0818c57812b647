import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';

testInBothModes('nested values are arrays, objects and maps, in results and in parameters', async (db) => {
  const values = [
    [1, null, 2n ** 62n],
    [],
    [['a\0b', '\x01'], null],
    { when: new Date(0), ['__proto__']: { bytes: Uint8Array.of(0, 255) }, x: [-0.5, Number.NaN, -Infinity] },
    new Map([['k', [true]]]),
    new Map([['k', [false]]]),
  ];
  for (const value of values) expect(await rowsOf(db, 'SELECT $1', [value])).toEqual([[value]]);
  const { columns } = await db.query('SELECT $1, $2', values.slice(3, 5));
  expect(columns.map(({ type }) => type)).toEqual([
    'STRUCT("when" TIMESTAMPTZ, __proto__ STRUCT(bytes BLOB), x DOUBLE[])',
    'MAP(VARCHAR, BOOLEAN[])',
  ]);
});

testInBothModes('a list is read from three notations', async (db) => {
  for (const text of ["[a b, NULL, 'x,\\'']", '{a b,NULL,"x,\'"}', '["a\\u0020b", null, "x,\'"]'])
    expect(await rowsOf(db, 'SELECT $1::TEXT[]', [text])).toEqual([[['a b', null, "x,'"]]]);
});

testInBothModes('intervals in a list are equal if they are equally long', async (db) => {
  expect(await rowsOf(db, "SELECT ARRAY[INTERVAL '1 day'] = ARRAY[INTERVAL '24 hours']")).toEqual([[true]]);
});

testInBothModes('what is wrong with a nested value is named', async (db) => {
  await expectFailure(db, "SELECT ARRAY[1, DATE '2024-01-01']", 'TYPE_MISMATCH', 'a list cannot mix INTEGER and DATE');
  await expectFailure(db, "SELECT '[1, 2'::INT[]", 'INVALID_VALUE', 'is not a valid INTEGER[]');
  await expectFailure(db, 'SELECT ARRAY[300]::TINYINT[]', 'OUT_OF_RANGE');
  await expectFailure(db, 'SELECT (struct_pack(a => 1)).b', 'UNDEFINED_COLUMN', 'no field "b"; it has a');
  await expectFailure(db, 'SELECT struct_pack(a => 1, "A" => 2)', 'DUPLICATE_NAME');
  await expectFailure(db, 'SELECT map(ARRAY[1, 1], ARRAY[2, 3])', 'INVALID_VALUE', 'must all differ');
  await expectFailure(db, `SELECT NULL::INT${'[]'.repeat(33)}`, 'UNSUPPORTED', 'more than 32 levels');
});

testInBothModes('a row is compared with the structs of a subquery', async (db) => {
  expect(await rowsOf(db, "SELECT (1, 2) IN (SELECT {'a': 1, 'b': 2}), (2, 1) IN (SELECT {'a': 1, 'b': 2})")).toEqual([
    [true, false],
  ]);
});

testInBothModes('a comma within brackets or braces ends neither a default nor an item with an alias', async (db) => {
  await db.exec(`CREATE TABLE d (l INT[] DEFAULT [1, 2], i INT); INSERT INTO d (i) VALUES (0);
    ALTER TABLE d ADD s STRUCT(a INT, b INT) DEFAULT {'a': 1, 'b': 2}`);
  expect((await db.query('SELECT l, s, [i, 1] AS Pair FROM d')).objects()).toEqual([
    { l: [1, 2], s: { a: 1, b: 2 }, Pair: [0, 1] },
  ]);
});
