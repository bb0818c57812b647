import { expect } from 'vitest';
import { expectFailure, rowsOf, testInBothModes } from '../support/modes.ts';
import { oracleSuite } from '../support/oracle.ts';

const each = (...values: string[]): string => `SELECT i, ${values.map((value) => `(${value})::text`)} FROM t`;

/** The instants lie around both changes of the clocks. */
for (const zone of ['America/New_York', 'Australia/Lord_Howe']) {
  const setup = `SET TimeZone = '${zone}';
    CREATE TABLE t AS SELECT i, base + i * INTERVAL '247 minutes' AS ts, '2024-0' || (i % 9 + 1) || '-03 04:05' AS s
    FROM generate_series(1, 20) v(i), (VALUES (TIMESTAMPTZ '2024-03-08'), ('2024-04-05'), ('2024-10-04'), ('2024-11-01')) b(base)`;
  oracleSuite(`the time zone ${zone}`, 'postgres', setup, [
    each(
      'ts',
      'ts::date',
      'ts::timestamp',
      'ts::time',
      's::timestamptz',
      'ts::date::timestamptz',
      "ts AT TIME ZONE 'UTC'",
    ),
    each(
      "date_trunc('day', ts)",
      "date_trunc('hour', ts)",
      "date_trunc('month', ts::date)",
      "date_part('hour', ts)",
      "date_part('timezone', ts)",
      "date_part('epoch', ts)",
    ),
    each(
      "ts + INTERVAL '1 day 1 hour'",
      "ts - INTERVAL '1 month'",
      "ts + i * INTERVAL '1 day'",
      "ts + i * INTERVAL '1 hour'",
      "age(ts, '2020-01-01')",
    ),
    each(
      "ts > DATE '2024-03-10'",
      "ts < TIMESTAMP '2024-04-06 03:00'",
      'ts::date = ts',
      "ts >= '2024-11-03'",
      "ts AT TIME ZONE INTERVAL '2 hours'",
    ),
    each(
      'to_char(ts, \'DD HH24:MI OF "of" TZHTZM\')',
      "to_timestamp(s, 'YYYY-MM-DD HH24:MI')",
      'make_timestamptz(2024, 7, i, 1, 2, 3)',
    ),
    "SELECT d::text FROM generate_series(DATE '2024-03-08', DATE '2024-04-09', '4 days') v(d)",
  ]);
}

testInBothModes('a repeated query follows the zone', async (db) => {
  const hour =
    "SELECT hour(TIMESTAMPTZ '2024-01-01 12:00Z'), TRY_CAST('x' AS TIMESTAMPTZ), strftime(to_timestamp(0), '%H%z')";
  expect(await rowsOf(db, hour)).toEqual([[12, null, '00+00']]);
  await db.exec('SET TIME ZONE 5.5');
  expect(await rowsOf(db, hour)).toEqual([[17, null, '05+05:30']]);
  await db.exec('RESET TimeZone');
  expect(await rowsOf(db, 'SHOW TimeZone')).toEqual([['UTC']]);
  await expectFailure(db, "SET TimeZone = 'Mars/Olympus'", 'INVALID_VALUE', 'unknown time zone');
});
