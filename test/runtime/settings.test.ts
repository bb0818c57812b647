import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';

test('SET changes a setting, and RESET restores what the database was opened with', async () => {
  const db = await Database.open(undefined, { threads: 3, readOnly: true });
  const shown = async () => [await rowsOf(db, 'SHOW threads'), await rowsOf(db, 'SHOW Mode')].flat(2);
  await db.exec("SET Threads = 5; SET mode TO 'compiled'");
  expect(await shown()).toEqual(['5', 'compiled']);
  expect((await db.query('SELECT 1')).stats.mode).toBe('compiled');
  expect((await db.query('SELECT 1', [], { mode: 'interpreted' })).stats.mode).toBe('interpreted');
  await db.exec('RESET threads');
  expect(await shown()).toEqual(['3', 'compiled']);
  await db.exec('SET threads = 1; RESET ALL');
  expect(await shown()).toEqual(['3', 'auto']);
});

test('wrong settings are refused', async () => {
  const db = await Database.open();
  await expectFailure(db, 'SET threads = 0', 'INVALID_ARGUMENT', 'an integer from 1 to 256, not "0"');
  await expectFailure(db, 'SET threads = 1.5', 'INVALID_ARGUMENT');
  await expectFailure(db, 'SET threads = 1, 2', 'INVALID_QUERY');
  await expectFailure(db, 'SET mode = fast', 'INVALID_ARGUMENT', 'one of auto, compiled, interpreted');
  await expectFailure(db, "SET TIME ZONE 'Atlantis'", 'INVALID_VALUE', 'Atlantis');
  await expectFailure(db, 'SHOW constructor', 'INVALID_ARGUMENT', 'unknown setting');
  await expectFailure(db, "SET memory = '1GB'", 'INVALID_ARGUMENT', 'memory_limit');
  await expectFailure(db, 'SET LOCAL threads = 1', 'UNSUPPORTED');
});

testInBothModes('the size of morsels changes no answer', async (db) => {
  await db.exec('CREATE TABLE t AS SELECT i, i % 7 AS k FROM generate_series(1, 5000) AS s(i); SET morsel_rows = 3');
  expect(await rowsOf(db, 'SELECT count(*), sum(i) FROM t WHERE k = 0')).toEqual([[714, 1786785]]);
  expect(await rowsOf(db, 'SELECT count(*), sum(i) FROM t')).toEqual([[5000, 12502500]]);
});
