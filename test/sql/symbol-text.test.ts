import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';

// Compressed text is decoded into room that the next row uses again, unless some operator holds on to it.

const TEXT = `CASE WHEN i % 11 = 0 THEN NULL WHEN i % 3 = 0 THEN 'é' || (i % 900 + 100) WHEN i % 3 = 1 THEN 'ee' || (i % 900 + 100)
  ELSE repeat('http://www.example/' || i % 700, CASE WHEN i % 500 = 2 THEN 900 ELSE i % 4 END) || chr(200 + i % 1400) END`;

const QUERIES = [
  'SELECT s, count(*), min(s || i) FROM t GROUP BY s',
  "SELECT CASE WHEN i % 2 = 0 THEN s ELSE '' END || CASE WHEN i % 5 > 0 THEN s ELSE '' END FROM t",
  'SELECT count(*), sum(a.i - b.i * 2), max(a.s || b.i) FROM t a JOIN t b ON a.s = b.s',
  "SELECT i, s FROM t WHERE s > 'e' AND s < 'i' AND reverse(s) <> ''",
  'SELECT sum(units(s) * i) FROM t',
];

test('text in symbols lasts as long as it is needed', async () => {
  const db = await Database.open(undefined, { checked: true });
  await db.defineFunction('units', { args: ['VARCHAR'], returns: 'INTEGER' }, (text) => text.length);
  await db.exec(`CREATE TABLE t (i INTEGER, s TEXT COMPRESSION "fsst"); SET morsel_rows = 2000;
    INSERT INTO t SELECT i, ${TEXT} FROM generate_series(1, 4000) g(i)`);
  for (const sql of QUERIES) {
    const rows = async (mode: 'compiled' | 'interpreted') =>
      (await db.query(sql, [], { mode })).rows().map(String).sort();
    expect(await rows('compiled'), sql).toEqual(await rows('interpreted'));
  }
  await db.close();
});
