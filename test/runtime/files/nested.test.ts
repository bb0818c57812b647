import { writeFile } from 'node:fs/promises';
import { tableFromIPC } from '@uwdata/flechette';
import { expect, test } from 'vitest';
import { TABLES } from '../../sql/nested/tables.ts';
import { withFolder } from '../../support/folder.ts';
import { rowsOf, testInBothModes } from '../../support/modes.ts';
import { withComparison } from '../../support/oracle.ts';

const MANY = `CREATE TABLE many AS SELECT u.* EXCLUDE (i), (12 * k + i)::INT AS i, CASE WHEN i <> 7 THEN ARRAY[r, NULL] END AS rs
  FROM u, range(30) ks(k)`;

const wholeOf = (from: string) => `SELECT i, l::VARCHAR, r::VARCHAR, m::VARCHAR, rs::VARCHAR FROM ${from}`;

test('nested columns pass between DuckDB and Sinter through Parquet, and fields are read as flat columns', () =>
  withFolder((folder) =>
    withComparison('duckdb', async (comparison) => {
      const { db, oracle } = comparison;
      await comparison.exec(`${TABLES}; ${MANY}`);
      const [theirs, ours] = [`'${folder}/theirs.parquet'`, `'${folder}/ours.parquet'`];
      await oracle.exec(`COPY many TO ${theirs}`);
      await db.exec(`COPY many TO ${ours} (ROW_GROUP_SIZE 100)`);
      const whole = await oracle.answer(wholeOf('many'));
      await comparison.expectSame(wholeOf('many'), await oracle.answer(wholeOf(ours)));
      await comparison.expectSame(wholeOf(`read_parquet(${theirs}, nested = true)`), whole);
      const byField = `SELECT r.a, r IS NULL, r.c IS NULL, max(r.c.d), sum(m['k']), min(rs[1].b[1]) FROM ${ours}
        WHERE r.c.x > -3 OR i < 9 GROUP BY 1, 2, 3`;
      await comparison.expectSame(byField);
      await comparison.expectSame(`SELECT e, count(*) FROM ${theirs}, unnest(l) x(e) GROUP BY e`);
      expect(await db.explain(`SELECT count(*) FROM ${ours} WHERE r.a = 1`)).toMatch(/scan .* \("r\.a"\)/);
      expect(await rowsOf(db, `SELECT l FROM ${ours} WHERE i = 2`)).toEqual([['[1,2]']]);
    }),
  ));

testInBothModes('nested columns come back from Arrow, JSON and CSV', (db) =>
  withFolder(async (folder) => {
    await db.exec(`${TABLES}; ${MANY}; SET nested_values = on`);
    const rows = await rowsOf(db, 'SELECT * FROM many ORDER BY i');
    for (const extension of ['arrow', 'json', 'csv']) {
      const file = `'${folder}/many.${extension}'`;
      await db.exec(`COPY many TO ${file}; CREATE TABLE ${extension}_copy AS SELECT * FROM many LIMIT 0`);
      await db.exec(`COPY ${extension}_copy FROM ${file}`);
      expect(await rowsOf(db, `SELECT * FROM ${extension}_copy ORDER BY i`)).toEqual(rows);
    }
    expect(await rowsOf(db, `SELECT * FROM '${folder}/many.arrow' ORDER BY i`)).toEqual(rows);
    const arrow = (await db.query('SELECT l, r.b, m FROM u WHERE i = 2')).toArrow();
    expect(tableFromIPC(arrow).get(0)).toEqual({
      l: Int32Array.of(1, 2),
      b: ["it's, é", 'z'],
      m: [
        ['k', -3872],
        ['k2', 1],
      ],
    });
  }),
);

testInBothModes('the shape of JSON follows from all its values, in a file and in a table made from it', (db) =>
  withFolder(async (folder) => {
    const line = (i: number) => ({
      req: { ms: i < 2999 ? i : 0.5, ...(i === 2500 && { late: [true] }) },
      tags: ['a'],
      odd: i < 2999 ? [1] : 'x',
    });
    await writeFile(`${folder}/log.json`, Array.from({ length: 3000 }, (_, i) => JSON.stringify(line(i))).join('\n'));
    const file = `'${folder}/log.json'`;
    await db.exec(`SET morsel_rows = 200; CREATE TABLE log AS SELECT * FROM ${file}`);
    for (const from of [file, 'log'])
      expect(await rowsOf(db, `SELECT sum(req.ms), count(req.late[1]), min(tags[1]), min(tags) FROM ${from}`)).toEqual([
        [4495501.5, 1, 'a', '["a"]'],
      ]);
    const { columns } = await db.query(`SELECT * FROM read_json(${file}, nested = true)`);
    expect(columns.map(({ type }) => type)).toEqual(['STRUCT(ms DOUBLE, late BOOLEAN[])', 'VARCHAR[]', 'VARCHAR']);
    const counted = await db.query('SELECT length(tags) FROM log LIMIT 1');
    expect([counted.rows(), counted.notices]).toEqual([[[5]], [expect.stringContaining('counts the characters')]]);
  }),
);

testInBothModes('insert keeps nested values as JSON, unless the session asks for their types', async (db) => {
  const row = { tags: ['a', null], at: { when: new Date(0), n: 1 }, counts: new Map([[1, 0.5]]) };
  await db.insert('texts', [row]);
  expect(await rowsOf(db, 'SELECT tags, at.n + 1, counts[1] FROM texts')).toEqual([['["a",null]', 2, 0.5]]);
  await db.exec('SET nested_values = on');
  await db.insert('typed', [row, {}]);
  expect((await db.query('SELECT * FROM typed')).objects()).toEqual([row, { tags: null, at: null, counts: null }]);
});
