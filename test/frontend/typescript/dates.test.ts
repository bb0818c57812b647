import { afterEach, expect, expectTypeOf, test, vi } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { testInBothModes } from '../../support/modes.ts';

interface Moment {
  id: number;
  at: Date;
}

const TIMES = ['2024-02-29 23:59:59.999', '2024-03-10 07:30:00', '1969-12-31 00:00:01.5', '2000-01-02 12:00:00'];

const parts = ({ at }: Moment) => ({
  utc: `${at.getUTCFullYear()} ${at.getUTCMonth()} ${at.getUTCDate()} ${at.getUTCDay()}`,
  utcTime: `${at.getUTCHours()} ${at.getUTCMinutes()} ${at.getUTCSeconds()} ${at.getUTCMilliseconds()}`,
  local: `${at.getFullYear()} ${at.getMonth()} ${at.getDate()} ${at.getDay()} ${at.getHours()} ${at.getMinutes()}`,
  offset: at.getTimezoneOffset(),
  time: at.getTime(),
  text: at.toISOString(),
  hour: new Date(Math.floor(at.valueOf() / 3_600_000) * 3_600_000),
  isRecent: at >= new Date('2024-03-01'),
});

afterEach(() => vi.unstubAllEnvs());

testInBothModes("a date's methods give what JavaScript's do", async (db) => {
  for (const zone of ['UTC', 'America/New_York']) {
    vi.stubEnv('TZ', zone);
    for (const type of ['DATE', 'TIMESTAMP', 'TIMESTAMPTZ']) {
      await db.exec(`SET TimeZone = 'Asia/Tokyo'; CREATE OR REPLACE TABLE t (id INT, at ${type})`);
      for (const [id, time] of TIMES.entries()) await db.exec('INSERT INTO t VALUES ($1, $2::TIMESTAMP)', [id, time]);
      const rows = db.from<Moment>('t').orderBy((row) => row.id);
      expect(await rows.select(parts).objects(), `${type} in ${zone}`).toEqual((await rows.objects()).map(parts));
    }
  }
  await db.exec("INSERT INTO t VALUES (8, NULL), (9, '0001-06-01')");
  const years = db
    .from<Moment>('t')
    .where((row) => row.id > 7)
    .select((row) => ({ year: row.at.getUTCFullYear() }));
  expect(await years.objects()).toEqual([{ year: null }, { year: 1 }]);
});

test('a refused closure says how to pass the value', async () => {
  await using db = await Database.open();
  await db.insert('t', [{ id: 1, at: new Date(5000) }]);
  const [rows, since] = [db.from<Moment>('t'), new Date(0)];
  await expect(rows.where((row) => row.at > since).query()).rejects.toThrow('.where((row, { since }) => …, { since })');
  await expect(rows.where((row) => row.at.getTime() < Date.now()).query()).rejects.toThrow('{ now }');
  await expect(rows.where((row) => row.at.setHours(1) > 0).query()).rejects.toThrow('"setHours" of a date');
  const passed = rows.where((row, { since }) => row.at.getTime() - since.getTime() === 5000, { since });
  expect(await passed.objects()).toHaveLength(1);

  const result = await db.query<Moment>('FROM t');
  expectTypeOf(result.objects()).toEqualTypeOf<Moment[]>();
  expectTypeOf(result.objects<{ id: number }>()).toEqualTypeOf<{ id: number }[]>();
  expectTypeOf((await (await db.prepare<Moment>('FROM t')).query()).objects()).toEqualTypeOf<Moment[]>();
  for await (const batch of db.stream<Moment>('FROM t')) expect(batch.objects()[0].at.getTime()).toBe(5000);
});
