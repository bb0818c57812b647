import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';

testInBothModes('INSERT converts its values and fills in defaults', async (db) => {
  await db.exec(`
    CREATE TABLE t (a INT DEFAULT -1 NOT NULL, b VARCHAR(3) CONSTRAINT c DEFAULT upper(left('a,b', 2)), c DECIMAL(4,1));
    INSERT INTO t VALUES (1.5, 7, 1.25), ('3', DEFAULT, (SELECT 4));
    INSERT INTO t (c, A) SELECT '9.9', 5;
    INSERT INTO t VALUES (6);
    INSERT INTO t DEFAULT VALUES`);
  expect(await rowsOf(db, 'TABLE t')).toEqual([
    [2, '7', 1.3],
    [3, 'A,', 4],
    [5, 'A,', 9.9],
    [6, 'A,', null],
    [-1, 'A,', null],
  ]);
  await expectFailure(db, "INSERT INTO t (b) VALUES ('long')", 'OUT_OF_RANGE', 'VARCHAR(3)');
  await expectFailure(db, 'INSERT INTO t (a) SELECT b FROM t', 'TYPE_MISMATCH', 'column "a"');
  await expectFailure(db, 'INSERT INTO t (a, b) VALUES (1)', 'INVALID_QUERY', '1 value for 2 columns');
  await expectFailure(db, 'INSERT INTO t (a, a) VALUES (1, 1)', 'DUPLICATE_NAME');
  await expectFailure(db, 'INSERT INTO t VALUES (7), (NULL)', 'CONSTRAINT_VIOLATION');
  expect(await rowsOf(db, 'SELECT count(*) FROM t')).toEqual([[5]]);
});

testInBothModes('UPDATE and DELETE read the old rows, and change each row once', async (db) => {
  await db.exec(`
    CREATE TABLE t (k INT PRIMARY KEY, a INT DEFAULT 0, b INT);
    INSERT INTO t VALUES (1, 10, 11), (2, 20, 21), (3, 30, 31), (4, 40, 41);
    UPDATE t SET a = b, b = a WHERE k = 1;
    UPDATE t AS x SET (a, b) = (DEFAULT, x.b + v.n) FROM (VALUES (2, 1), (2, 1)) v(k, n) WHERE x.k = v.k;
    UPDATE t SET (a, b) = (SELECT min(k), max(k) FROM t o WHERE o.k < t.k) WHERE k = 3;
    WITH gone AS (VALUES (4), (4)) DELETE FROM t USING gone WHERE k = column1`);
  expect(await rowsOf(db, 'SELECT * FROM t ORDER BY k')).toEqual([
    [1, 11, 10],
    [2, 0, 22],
    [3, 1, 2],
  ]);
  await expectFailure(db, 'UPDATE t SET k = 1', 'CONSTRAINT_VIOLATION');
  await expectFailure(db, 'UPDATE t SET a = 1, a = 2', 'INVALID_QUERY', 'assigned twice');
  expect((await db.query('UPDATE t SET k = k + 1')).affectedRows).toBe(3);
  await db.exec('TRUNCATE t');
  expect(await rowsOf(db, 'TABLE t')).toEqual([]);
});

testInBothModes('tables are created, altered, listed and dropped', async (db) => {
  await db.exec(`
    CREATE TABLE Sales (Id, Old) AS SELECT 1, 2, 1.50 AS Price;
    CREATE TABLE IF NOT EXISTS sales (other INT);
    ALTER TABLE sales DROP old, ADD Note VARCHAR(9) DEFAULT 'none' NOT NULL, ADD IF NOT EXISTS id INT, DROP IF EXISTS old;
    ALTER TABLE sales RENAME id TO SaleId;
    ALTER TABLE sales RENAME TO Deals;
    ALTER TABLE IF EXISTS sales ADD x INT;
    DROP TABLE IF EXISTS sales`);
  expect((await db.query('TABLE deals')).objects()).toEqual([{ SaleId: 1, Price: 1.5, Note: 'none' }]);
  const columns =
    'SELECT table_name, column_name, data_type, is_nullable, column_default FROM information_schema.columns';
  expect(await rowsOf(db, `${columns} ORDER BY ordinal_position`)).toEqual([
    ['Deals', 'SaleId', 'integer', 'YES', null],
    ['Deals', 'Price', 'numeric', 'YES', null],
    ['Deals', 'Note', 'character varying', 'NO', "'none'"],
  ]);
  await expectFailure(db, 'CREATE TABLE DEALS (a INT)', 'DUPLICATE_NAME');
  await expectFailure(db, 'CREATE TABLE t (a INT, "A" INT)', 'DUPLICATE_NAME');
  await expectFailure(
    db,
    'CREATE TABLE t (a INT PRIMARY KEY, PRIMARY KEY (a))',
    'INVALID_QUERY',
    'only one PRIMARY KEY',
  );
  await db.exec('DROP TABLE public.deals');
  expect(await rowsOf(db, 'SELECT * FROM information_schema.tables')).toEqual([]);
});

testInBothModes('a view keeps its meaning while its table changes', async (db) => {
  await db.exec(`
    CREATE TABLE t (spare INT, a INT);
    INSERT INTO t VALUES (0, 1);
    CREATE VIEW narrow (n) AS SELECT q FROM t AS x(p, q);
    ALTER TABLE t DROP spare;
    CREATE VIEW wide AS SELECT *, 'end' AS last FROM t, narrow;
    ALTER TABLE t ADD n INT DEFAULT 5`);
  expect(await rowsOf(db, 'WITH t AS (SELECT 9 AS a) SELECT * FROM wide')).toEqual([[1, 1, 'end']]);
  await expectFailure(db, 'ALTER TABLE t DROP a', 'INVALID_QUERY', 'depends on "a"');
  await expectFailure(db, 'ALTER TABLE t RENAME TO u', 'INVALID_QUERY', 'depends on "t"');
  await expectFailure(db, 'DROP TABLE t', 'INVALID_QUERY', 'CASCADE');
  await expectFailure(db, 'CREATE OR REPLACE VIEW narrow AS SELECT n FROM wide', 'INVALID_QUERY', 'cannot read itself');
  await expectFailure(
    db,
    'CREATE OR REPLACE VIEW narrow AS SELECT 1 AS m',
    'INVALID_QUERY',
    'must keep its column "n"',
  );
  await expectFailure(db, 'DELETE FROM wide', 'INVALID_QUERY', 'is a view');
  await db.exec('CREATE OR REPLACE VIEW narrow AS SELECT 0 AS first, n FROM t');
  expect(await rowsOf(db, 'TABLE wide')).toEqual([[1, 5, 'end']]);
  await db.exec('DROP TABLE t CASCADE');
  expect(await rowsOf(db, 'SELECT * FROM information_schema.tables')).toEqual([]);
});
