import { afterEach, expect, vi } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';

afterEach(() => vi.useRealTimers());

testInBothModes('the clock stands still within a transaction', async (db) => {
  await db.exec('CREATE TABLE t (k int, at timestamptz DEFAULT now()); CREATE VIEW v AS SELECT now() AS at');
  const sql = 'SELECT at, transaction_timestamp(), localtimestamp, current_date, statement_timestamp() FROM v';
  const [began, later] = ['2024-02-28 23:59:59', '2024-02-29 00:00:01'];
  vi.setSystemTime(`${began}Z`);
  await db.exec('BEGIN');
  vi.setSystemTime(`${later}Z`);
  expect(await rowsOf(db, sql)).toEqual([[began, began, began, '2024-02-28', later]]);
  await db.exec('INSERT INTO t (k) VALUES (1)');
  await db.insert('t', [{ k: 2 }]);
  await db.exec('ALTER TABLE t ADD added timestamptz DEFAULT current_timestamp; COMMIT');
  expect(await rowsOf(db, 'SELECT DISTINCT at, added FROM t')).toEqual([[began, began]]);
  expect(await rowsOf(db, sql)).toEqual([[later, later, later, '2024-02-29', later]]);
});
