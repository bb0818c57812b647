import { afterAll, beforeAll, expect, test } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { Database } from '../../../../runtime/index.ts';
import { seeds } from '../../../property/settings.ts';
import { MODES, rowsOf } from '../../../support/modes.ts';
import { listOf } from '../../tables.ts';
import { randomInts } from '../file/session.ts';

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { checked: true });
});
afterAll(() => db.close());

async function store(values: readonly number[], columns: string, select: string): Promise<void> {
  await db.exec(`DROP TABLE IF EXISTS given; DROP TABLE IF EXISTS t; CREATE TABLE t (${columns})`);
  await db.insert('given', { id: Int32Array.from(values.keys()), v: Int32Array.from(values) });
  await db.exec(`INSERT INTO t SELECT ${select} FROM given ORDER BY id`);
}

// Tiers of 2^n equally common values make the encoder form classes of just those widths.
const TIERS = [[], [0], [1], [2, 5], [3, 6], [4, 7], [0, 3, 6], [1, 4, 8]];

test.for(seeds(TIERS.length))('classes of each width are read and tested, seed %i', async (seed) => {
  const random = randomInts(seed);
  const [tiers, limit] = [TIERS[seed % TIERS.length], 2 ** (9 + ((seed + (seed >> 3)) % 8))];
  // Some tiers are scattered, and some lie together, so that a range may hold all or none of a class.
  const common = tiers.map((width) => {
    const [start, step] = [random(limit), random(2) ? 1 : 37];
    return listOf(2 ** width, (i) => (start + step * i) % limit);
  });
  const values = listOf(20_000 + random(1024), () => {
    const tier = common.find(() => random(10) < 7);
    return tier ? tier[random(tier.length)] : random(limit);
  });
  await store(values, 'id INTEGER, x INTEGER COMPRESSION freq', 'id, v');
  const bounds = [0, limit, ...common.flatMap((tier) => [tier[0], tier[tier.length - 1]])];
  const bound = () => (random(3) ? bounds[random(bounds.length)] : values[random(values.length)]);
  const ranges = listOf(12, (i) => (i % 3 ? [bound(), bound()].sort((a, b) => a - b) : new Array(2).fill(bound())));
  for (const mode of MODES) {
    const rows = async (sql: string, parameters: number[] = []) => (await db.query(sql, parameters, { mode })).rows();
    expect((await rows('SELECT x FROM t ORDER BY id')).join()).toBe(values.join());
    expect(await rows('SELECT sum(x) FROM t')).toEqual([[values.reduce((sum, value) => sum + value)]]);
    for (const [min, max] of ranges) {
      const ids = values.reduce((sum, value, id) => sum + (value >= min && value <= max ? id : 0), 0);
      const sql = 'SELECT coalesce(sum(id), 0) FROM t WHERE x BETWEEN $1::INTEGER AND $2::INTEGER';
      expect(await rows(sql, [min, max]), `${min} to ${max}, ${mode}`).toEqual([[ids]]);
    }
  }
});

test('a Zipf column gets freq and three quarters of the bytes, and its text stays coded', async () => {
  const random = randomInts(1);
  const zipf = listOf(GROUP_ROWS + 9000, () => Math.floor((1 - (0.87 * random(2 ** 30)) / 2 ** 30) ** (-1 / 0.3)));
  const columns = 'n BIGINT, s TEXT, dict TEXT COMPRESSION "dict(bitpack)", even TEXT';
  await store(zipf, columns, "v * 10000000019, nullif('s' || v, 's5'), nullif('s' || v, 's5'), 's' || id * 7 % 900");
  const storage = await rowsOf(db, "SELECT format, bytes FROM sinter_storage('t') WHERE row_group = 0");
  expect(storage.map(([format]) => format)).toEqual(['dict(freq)', 'dict(freq)', 'dict(bitpack)', 'dict(bitpack)']);
  expect(Number(storage[1][1]) / Number(storage[2][1])).toBeLessThan(0.75);
  const query = (text: string) =>
    `SELECT ${text}, count(*), max(n) FROM t WHERE ${text} LIKE 's%1' GROUP BY 1 ORDER BY 1`;
  expect(await db.explain(query('s'), { format: 'ir' })).toContain('s as codes');
  await db.exec('DELETE FROM t WHERE n % 7 = 0');
  const expected = await rowsOf(db, query('dict'));
  for (const mode of MODES) expect((await db.query(query('s'), [], { mode })).rows()).toEqual(expected);
});
