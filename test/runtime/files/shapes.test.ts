import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { withFolder } from '../../support/folder.ts';
import { expectFailure, rowsOf, testInBothModes } from '../../support/modes.ts';

testInBothModes('the shape of a JSON column widens with what is stored, but not with what is empty', async (db) => {
  const parts = 'SELECT a.x, a.y, l[1] FROM t ORDER BY id';
  await db.insert('t', [{ id: 1, a: { x: 1, y: null }, l: [] }]);
  await db.insert('t', [{ id: 2, a: { x: 1.5, y: 2 }, l: [3] }]);
  await db.insert('t', [{ id: 3, a: {}, l: [null] }]);
  expect(await rowsOf(db, parts)).toEqual([
    [1, null, null],
    [1.5, 2, 3],
    [null, null, null],
  ]);
  await db.exec(
    `UPDATE t SET l = [0.25::DOUBLE] WHERE id = 1; INSERT INTO t VALUES (4, {'x': NULL, 'z': 'a, "b"'}, []), (5, NULL, [7])`,
  );
  expect(await rowsOf(db, 'SELECT l, l[1], a.x, a.z, a FROM t WHERE id IN (1, 4) ORDER BY id')).toEqual([
    ['[0.25]', 0.25, 1, null, '{"x":1,"y":null}'],
    ['[]', null, null, 'a, "b"', '{"x":null,"z":"a, \\"b\\""}'],
  ]);
});

test('a widened shape lasts in a file, and goes with a rollback', () =>
  withFolder(async (folder) => {
    await writeFile(`${folder}/more.json`, '{"a": {"x": 1.5, "y": true}}');
    const first = await Database.open(`${folder}/db.sinter`);
    await first.insert('t', [{ a: { x: 1 } }]);
    await first.exec(`INSERT INTO t FROM '${folder}/more.json'; BEGIN; INSERT INTO t VALUES ({'z': 1}); ROLLBACK`);
    await first.close();
    const second = await Database.open(`${folder}/db.sinter`);
    const rows = await rowsOf(second, 'SELECT a.* FROM t ORDER BY 1').finally(() => second.close());
    expect(rows).toEqual([
      [1, null],
      [1.5, true],
    ]);
  }));

testInBothModes('values of different shapes meet in one that holds both', (db) =>
  withFolder(async (folder) => {
    const [whole, half] = [`'${folder}/whole.parquet'`, `'${folder}/half.json'`];
    await db.exec(`COPY (SELECT {'x': 1} AS a, [1] AS l, ['ab'] AS tags) TO ${whole}`);
    await writeFile(`${folder}/half.json`, '{"a": {"x": 1.5, "y": "k"}, "l": [2.5], "tags": []}');
    const union = `SELECT a.x, a.y, l[1] FROM (FROM ${whole} UNION ALL FROM ${half}) ORDER BY 1`;
    expect(await rowsOf(db, union)).toEqual([
      [1, null, 1],
      [1.5, 'k', 2.5],
    ]);
    const mixed = `SELECT (CASE WHEN w.l[1] > 1 THEN w.a ELSE h.a END).x, coalesce(w.a, h.a).y, coalesce(h.l, [0])[1],
      h.l = [3], coalesce(w.tags, [])[1], w.tags = [], 'a' IN w.tags, 'ab' IN w.tags, h.a::STRUCT(x DOUBLE)
      FROM ${whole} w, ${half} h`;
    expect(await rowsOf(db, mixed)).toEqual([[1.5, null, 2.5, false, 'ab', false, false, true, { x: 1.5 }]]);
  }),
);

testInBothModes('JSON within a nested column comes back from Parquet as JSON', (db) =>
  withFolder(async (folder) => {
    const file = `'${folder}/t.parquet'`;
    await db.exec(`CREATE TABLE t (l JSON[], s STRUCT(v TEXT, j JSONB));
      INSERT INTO t VALUES (['{"a":1}', '"x"', NULL], {'v': '[1]', 'j': '[1,2]'}); COPY t TO ${file}; COPY t FROM ${file}`);
    const row = [['{"a":1}', '"x"', null], { v: '[1]', j: '[1, 2]' }];
    expect(await rowsOf(db, `FROM t UNION ALL FROM read_parquet(${file}, nested = true)`)).toEqual([row, row, row]);
    expect(await rowsOf(db, `SELECT s.j -> 1, l[1] ->> 'a' FROM ${file}`)).toEqual([['2', '1']]);
  }),
);

testInBothModes('COPY widens a shape by those of its files', (db) =>
  withFolder(async (folder) => {
    await writeFile(`${folder}/more.json`, '{"A": {"x": 1.5}, "id": 2}');
    await writeFile(`${folder}/none.json`, '');
    await db.insert('t', [{ id: 1, a: { x: 1 } }]);
    await db.exec(`COPY (SELECT 3 AS id, {'y': true} AS a) TO '${folder}/more.parquet'`);
    for (const name of ['more.json', 'none.json', 'more.parquet']) await db.exec(`COPY t FROM '${folder}/${name}'`);
    expect(await rowsOf(db, 'SELECT a.* FROM t ORDER BY id')).toEqual([
      [1, null],
      [1.5, null],
      [null, true],
    ]);
  }),
);

testInBothModes('MERGE and RETURNING widen a shape too', async (db) => {
  await db.insert('t', [{ id: 1, a: { x: 1 } }]);
  await db.exec(`MERGE INTO t USING (VALUES (1), (2)) s(id) ON t.id = s.id
      WHEN MATCHED THEN UPDATE SET a = {'x': 1.5::DOUBLE} WHEN NOT MATCHED THEN INSERT VALUES (s.id, {'y': true});
    INSERT INTO t VALUES (3, {'z': 'k'}) RETURNING id`);
  expect(await rowsOf(db, 'SELECT a.* FROM t ORDER BY id')).toEqual([
    [1.5, null, null],
    [null, true, null],
    [null, null, 'k'],
  ]);
});

test.for([
  `INSERT INTO t VALUES (2, '{"x": 1.5, "y": "k"}')`,
  `INSERT INTO t VALUES (3, {'x': 1}), (2, '{"x": 1.5, "y": "k"}')`,
  `INSERT INTO t SELECT 2, '{"x": ' || 1.5 || ', "y": "k"}' RETURNING id`,
  `INSERT INTO t VALUES (2, NULL); UPDATE t SET a = '{"x": 1.5, "y": "k"}' WHERE id = 2`,
  `MERGE INTO t USING (VALUES (2)) s(id) ON t.id = s.id WHEN NOT MATCHED THEN INSERT VALUES (2, '{"x": 1.5, "y": "k"}')`,
  `ALTER TABLE t ADD PRIMARY KEY (id); INSERT INTO t VALUES (2, NULL);
   INSERT INTO t VALUES (2, NULL) ON CONFLICT (id) DO UPDATE SET a = '{"x": 1.5, "y": "k"}'`,
  "COPY t FROM 'FOLDER/more.csv' (HEADER false)",
  undefined,
])('plain text widens a shape by what it holds: %s', (write) =>
  withFolder(async (folder) => {
    await writeFile(`${folder}/more.csv`, '2,"{""x"": 1.5, ""y"": ""k""}"\n');
    await using db = await Database.open();
    await db.insert('t', [{ id: 1, a: { x: 1 } }]);
    await (write ? db.exec(write.replace('FOLDER', folder)) : db.insert('t', [{ id: 2, a: '{"x": 1.5, "y": "k"}' }]));
    expect(await rowsOf(db, 'SELECT a.x, a.y FROM t WHERE id < 3 ORDER BY id')).toEqual([
      [1, null],
      [1.5, 'k'],
    ]);
  }),
);

testInBothModes('text that is not JSON ends a shape, and NULL leaves it', async (db) => {
  await db.insert('t', [{ id: 1, l: [1] }]);
  await db.exec('INSERT INTO t VALUES (2, NULL); INSERT INTO t SELECT 3, NULL::TEXT');
  expect(await rowsOf(db, 'SELECT sum(l[1]) FROM t')).toEqual([[1]]);
  await db.exec("INSERT INTO t VALUES (4, '{1.5}')");
  await expectFailure(db, 'SELECT sum(l[1]) FROM t', 'TYPE_MISMATCH');
});

testInBothModes('files keep the null of JSON, and may have more keys than are asked for', (db) =>
  withFolder(async (folder) => {
    await db.exec(`CREATE TABLE t (l JSON[], s STRUCT(j JSON[])); INSERT INTO t VALUES (['null', NULL], {'j': ['null']});
      COPY t TO '${folder}/t.csv'; COPY t FROM '${folder}/t.csv' (HEADER)`);
    expect(await rowsOf(db, 'SELECT *, count(*) FROM t GROUP BY ALL')).toEqual([[['null', null], { j: ['null'] }, 2]]);
    await writeFile(`${folder}/more.json`, '{"s": {"a": [{"x": 1, "y": 2}], "b": {"c": 3}}}');
    const declared = `FROM read_json('${folder}/more.json', columns = {'s': 'STRUCT(a STRUCT(x INT)[])'})`;
    expect(await rowsOf(db, declared)).toEqual([[{ a: [{ x: 1 }] }]]);
  }),
);

testInBothModes('a table is filled from the parts of nested columns in Parquet', (db) =>
  withFolder(async (folder) => {
    const file = `'${folder}/t.parquet'`;
    await db.exec(`COPY (SELECT {'x': 7} AS s, [1, 2] AS l) TO ${file}; CREATE TABLE t (x INT, l INT[]);
      INSERT INTO t SELECT s.x, l FROM ${file}`);
    expect(await rowsOf(db, 'FROM t')).toEqual([[7, [1, 2]]]);
  }),
);

testInBothModes('a quoted value that stands in for a JSON column widens its shape', async (db) => {
  await db.insert('t', [
    { a: { x: 1 }, l: [1] },
    { a: null, l: null },
  ]);
  const quoted = `'{"x": 1.5, "y": [true]}'`;
  for (const rows of [
    `SELECT coalesce(a, ${quoted}) AS v FROM t`,
    `SELECT CASE WHEN a IS NULL THEN ${quoted} ELSE a END AS v FROM t`,
    `SELECT a AS v FROM t WHERE a IS NOT NULL UNION ALL SELECT ${quoted}`,
  ])
    expect(await rowsOf(db, `SELECT v.x, v.y[1] FROM (${rows}) r ORDER BY 1`)).toEqual([
      [1, null],
      [1.5, true],
    ]);
  const others = `SELECT (coalesce(l, '[]'))[1], (coalesce(l, '[0.5]'))[1], (coalesce(a, '{}')).x, (nullif(a, '')).x,
    coalesce(a, 'none') FROM t ORDER BY 1`;
  expect(await rowsOf(db, others)).toEqual([
    [1, 1, 1, 1, '{"x":1}'],
    [null, 0.5, null, null, 'none'],
  ]);
});
