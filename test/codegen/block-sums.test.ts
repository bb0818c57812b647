import { afterAll, beforeAll, expect, test } from 'vitest';
import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { MAX_PACKED_WIDTH } from '../../ir/formats/parse.ts';
import { Database } from '../../runtime/index.ts';
import { expectFailure } from '../support/modes.ts';

// Sums of whole blocks, against the interpreter's on the same rows. Morsels start inside pieces, `run` makes blocks
// repeat, and its filter makes them skip.

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted', checked: true });
  await db.exec('SET morsel_rows = 1000');
});
afterAll(() => db.close());

const NOISE = '(i * 7919 % 1000003 * (i + 17) % 999983)';

/** Makes a table with a BIGINT column for each format and value, and returns their sums. */
async function store(columns: readonly (readonly string[])[], rows: number): Promise<string[]> {
  await db.exec(`
    DROP TABLE IF EXISTS t;
    CREATE TABLE t (id INTEGER, run INTEGER COMPRESSION "rle",
      ${columns.map(([format], at) => `x${at} BIGINT COMPRESSION "${format}"`)});
    INSERT INTO t SELECT i, i / 75, ${columns.map(([, value]) => value)} FROM generate_series(0::BIGINT, ${rows - 1}) AS s(i);
    DELETE FROM t WHERE id % 41 = 0`);
  return columns.map((_, at) => `sum(x${at})`);
}

async function expectAgreement(sql: string): Promise<void> {
  const answer = async (mode: 'compiled' | 'interpreted') => (await db.query(sql, [], { mode, exact: true })).rows();
  expect(await answer('compiled')).toEqual(await answer('interpreted'));
}

test('packed codes of each wide width', async () => {
  const widths = Array.from({ length: MAX_PACKED_WIDTH - 24 }, (_, at) => 25 + at);
  const columns = widths.map((width) => [
    `bitpack:${width}`,
    `${2 ** width - 1} - ${NOISE} * 9007199254 % ${2 ** width}`,
  ]);
  await expectAgreement(`SELECT ${await store(columns, 2100)} FROM t`);
});

test('packed codes whose width differs between row groups', async () => {
  const columns = [1, 25, 26, 32, 53].map((width) => [
    'bitpack',
    `CASE WHEN i < ${GROUP_ROWS} THEN i % 1000 ELSE ${NOISE} * 9007199254 / 7 % ${2 ** width} END`,
  ]);
  await expectAgreement(`SELECT ${await store(columns, GROUP_ROWS + 300)} FROM t WHERE x1 > 9 AND x4 > 9`);
});

test('values that take all 64 bits', async () => {
  const extremes = `CASE WHEN i % 5 < 3 THEN 9223372036854775807 - ${NOISE} ELSE ${NOISE} - 9223372036854775807 - 1 END`;
  const columns = ['plain', 'rle_bitmap', 'dict'].map((format) => [format, `nullif(${extremes}, i)`]);
  const sums = await store(columns, 2100);
  await expectAgreement(`SELECT ${sums} FROM t`);
  await expectAgreement(`SELECT run, ${sums} FROM t GROUP BY run ORDER BY run`);
});

const VALUES = {
  'short values': `${NOISE} >> (${NOISE} % 21)::INTEGER`,
  'a few long values': `CASE WHEN i % 97 = 0 THEN ${NOISE} * 1001 ELSE i % 200 END`,
  'values of all lengths': `${NOISE} * 9007199254 >> (${NOISE} % 54)::INTEGER`,
  'negative values and NULLs': `nullif(i * 2 / 5 * 7919 % 1009, 5) * -8000000000001`,
};

test.for(Object.entries(VALUES))('decoded blocks of %s', async ([, value]) => {
  const formats = ['delta', 'delta(pfor)', 'dict', 'dict(delta)', 'rle_bitmap', 'varint_su', 'varint_pu', 'simple8b'];
  const sums = await store(
    formats.map((format) => [format, value]),
    2100,
  );
  await expectAgreement(`SELECT ${sums} FROM t`);
  await expectAgreement(`SELECT run, ${sums} FROM t WHERE run % 3 <> 1 GROUP BY run ORDER BY run`);
});

test('a sum of doubles keeps its order, and tells an overflow from an infinite term', async () => {
  await db.exec(`
    CREATE TABLE doubles AS SELECT
      nullif(i % 7, 3) * power(10::DOUBLE PRECISION, i % 23) / 3 AS x,
      CASE WHEN i = 20 THEN 'Infinity'::DOUBLE PRECISION WHEN i > 20 THEN 1e308 ELSE 1 END AS infinite,
      CASE WHEN i IN (20, 21) THEN 1e308::DOUBLE PRECISION WHEN i = 22 THEN -1e308 ELSE 1 END AS huge
    FROM generate_series(0, 99) AS s(i)`);
  await expectAgreement('SELECT sum(x), sum(infinite) FROM doubles');
  await db.exec('SET mode = compiled');
  await expectFailure(db, 'SELECT sum(huge) FROM doubles', 'OUT_OF_RANGE');
  await db.exec('RESET mode');
});
