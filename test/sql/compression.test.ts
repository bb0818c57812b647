import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';
import { sqlSuite } from '../support/sql-suite.ts';

const LONG = 'rle(pfor(varint_su, for(simple8b), gamma4), delta(for(varint_pu), plain))';

sqlSuite(
  'COMPRESSION',
  `CREATE TABLE "T" (a INTEGER COMPRESSION rle, b TEXT COMPRESSION "RLE", c BIGINT COMPRESSION "bitpack",
     d TEXT COMPRESSION "constant", e INTEGER COMPRESSION "${LONG}", f TEXT COMPRESSION "fsst");
   INSERT INTO "T" VALUES (1, 'x', -5, 'same', 1, 'special requests'), (1, 'x', 5, NULL, 2, NULL), (2, NULL, 0, 'same', 2, 'é')`,
  ({ gives, fails }) => {
    gives("SELECT column_name, row_group, format, rows FROM sinter_storage('t')", [
      ['a', 0, 'rle(for(bitpack), bitpack)', 3],
      ['b', 0, 'dict(rle(bitpack, bitpack))', 3],
      ['c', 0, 'for(bitpack)', 3],
      ['d', 0, 'dict(constant)', 3],
      ['e', 0, LONG, 3],
      ['f', 0, 'fsst(delta(bitpack, constant))', 3],
    ]);
    gives(`SELECT f = 'é', 'é' <> f, f IN ('a', 'é'), f NOT LIKE '%cial%req%', d FROM "T" ORDER BY c`, [
      [false, true, false, false, 'same'],
      [true, false, true, true, 'same'],
      [null, null, null, null, null],
    ]);
    const column = (definition: string) => `CREATE TABLE u (x ${definition})`;
    fails(column('INTEGER COMPRESSION zstd'), 'INVALID_ARGUMENT', 'no compression format "zstd"');
    fails(column('INTEGER COMPRESSION "rle(bitpack"'), 'INVALID_ARGUMENT', 'is not a format such as');
    fails(column('INTEGER COMPRESSION fsst'), 'INVALID_ARGUMENT', 'fsst cannot hold integers');
    fails(column('TEXT COMPRESSION delta'), 'INVALID_ARGUMENT', 'delta cannot hold text');
    fails(column('DOUBLE PRECISION COMPRESSION "rle(bitpack)"'), 'INVALID_ARGUMENT', 'bitpack cannot hold floating');
    fails(column('INTEGER COMPRESSION "for(plain, plain)"'), 'INVALID_ARGUMENT', 'only the parts codes');
    fails(column('INTEGER COMPRESSION "rle(dict)"'), 'INVALID_ARGUMENT', 'only come first');
    fails(column('INTEGER COMPRESSION "bitpack:54"'), 'INVALID_ARGUMENT', 'from 1 to 53');
    fails(column('INTEGER COMPRESSION "for(for(for(for(for(for)))))"'), 'INVALID_ARGUMENT', 'at most 5 deep');
    fails(column('INTEGER NOT NULL COMPRESSION rle'), 'SYNTAX_ERROR', "comes right after a column's type");
    fails(column("INTEGER COMPRESSION 'rle'"), 'SYNTAX_ERROR', 'takes double quotes');
    const refusing = (format: string) => `ALTER TABLE "T" ALTER c SET COMPRESSION "${format}"`;
    fails(
      refusing('rle(bitpack:2)'),
      'INVALID_ARGUMENT',
      'from -5 to 5; bitpack holds only integers less than 2^2 apart',
    );
    fails(refusing('constant'), 'INVALID_ARGUMENT', 'constant holds only one value');
    fails("SELECT * FROM sinter_storage('missing')", 'UNDEFINED_TABLE', 'missing');
    fails('SELECT * FROM sinter_storage(1)', 'INVALID_ARGUMENT', 'the name of one table');
  },
);

testInBothModes('ALTER converts the stored rows, and later rows follow', async (db) => {
  const formats = () => rowsOf(db, "SELECT DISTINCT split_part(format, '(', 1) FROM sinter_storage('t')");
  const totals = () => rowsOf(db, 'SELECT count(*), count(x), sum(x) FROM t WHERE x IS NULL OR x % 3 = 1');
  await db.exec(`CREATE TABLE t AS SELECT nullif(i / 5 % 200, 7) AS x FROM generate_series(1, 70000) AS s(i);
    DELETE FROM t WHERE x = 10`);
  const before = await totals();
  for (const format of ['rle', 'dict', 'ns4', 'rle_bitmap', 'bitvector', 'sparse', 'simple8b']) {
    await db.exec(`ALTER TABLE t ALTER COLUMN x SET COMPRESSION "${format}"; INSERT INTO t VALUES (3)`);
    expect([await formats(), await totals()]).toEqual([[[format]], before]);
  }
  const message = 'format constant cannot hold the values of column "x": a row group has 198 distinct values';
  await expectFailure(db, 'ALTER TABLE t ALTER x SET COMPRESSION constant', 'INVALID_ARGUMENT', message);
  expect(await formats()).toEqual([['simple8b']]);
  await db.exec('ALTER TABLE t ALTER x SET COMPRESSION DEFAULT');
  expect(await formats()).not.toContainEqual(['simple8b']);
  expect(await totals()).toEqual(before);
});

testInBothModes('plain sizes are those of the types, and EXPLAIN ANALYZE shows those of stores', async (db) => {
  await db.exec(`CREATE TABLE t (a BOOLEAN, b SMALLINT, c REAL, d DOUBLE, e DATE, f TEXT);
    INSERT INTO t VALUES (true, 1, 1, 1, '2020-01-01', 'abc')`);
  expect((await rowsOf(db, "SELECT plain_bytes FROM sinter_storage('t')")).flat()).toEqual([1, 2, 4, 8, 4, 7]);
  expect((await rowsOf(db, 'EXPLAIN ANALYZE SELECT d FROM t ORDER BY d')).join()).toMatch(/[1-9]\d* bytes stored/);
});

testInBothModes('a format need not hold deleted rows, nor the union of groups', async (db) => {
  const groups = () => rowsOf(db, "SELECT format, rows FROM sinter_storage('t') WHERE column_name = 'x'");
  await db.exec(`CREATE TABLE t (i INTEGER PRIMARY KEY, x INTEGER);
    INSERT INTO t SELECT i * 7 % 1000, CASE WHEN i = 5 THEN 9 ELSE 1 END FROM generate_series(1, 1000) AS s(i);
    DELETE FROM t WHERE x = 9; ALTER TABLE t ALTER x SET COMPRESSION constant`);
  await db.exec('INSERT INTO t VALUES (35, 2); DELETE FROM t WHERE i < 9; CHECKPOINT');
  expect((await groups()).join(' ')).toBe('constant,990 constant,1');
  expect(await rowsOf(db, 'SELECT count(*), sum(x) FROM t')).toEqual([[991, 992]]);
  await expectFailure(db, 'INSERT INTO t VALUES (42, 2)', 'CONSTRAINT_VIOLATION');
});

testInBothModes('compressed text is compared with each new parameter', async (db) => {
  await db.exec(`CREATE TABLE t (x TEXT COMPRESSION fsst);
    INSERT INTO t SELECT CASE WHEN i > 65536 THEN md5(i::TEXT) ELSE 'item ' || i END FROM generate_series(1, 67000) AS s(i)`);
  const count = async (text: string) => (await rowsOf(db, 'SELECT count(*) FROM t WHERE x = $1', [text]))[0][0];
  const [[late]] = await rowsOf(db, "SELECT md5('66000')");
  expect([await count('item 7'), await count(String(late)), await count('item '), await count('')]).toEqual([
    1, 1, 0, 0,
  ]);
});

testInBothModes('ranges and key sets are tested on the codes of short runs and of dictionaries', async (db) => {
  await db.exec(`CREATE TABLE t AS SELECT i, 1000 + 7 * (i / 3 * 31 % 500) AS x FROM generate_series(1, 70000) AS s(i);
    CREATE TABLE k AS SELECT 1200 + 21 * i AS x FROM generate_series(1, 90) AS s(i)`);
  const tests = ['x BETWEEN 1500 AND 2999', 'x BETWEEN 1001 AND 1006', 'x IN (SELECT x + 3 FROM k)'];
  const sums = [...tests, `i > 999 AND ${tests[0]} AND ${tests[2]}`].map(
    (test) => `(SELECT sum(i) FROM t WHERE ${test})`,
  );
  const answerIn = async (format: string) => {
    await db.exec(`ALTER TABLE t ALTER x SET COMPRESSION "${format}"`);
    return rowsOf(db, `SELECT ${sums}`);
  };
  const expected = await answerIn('plain');
  expect(expected[0].map(Boolean)).toEqual([true, false, true, true]);
  for (const format of ['rle_bitmap(for)', 'dict(bitpack)']) expect(await answerIn(format)).toEqual(expected);
});
