import { afterAll, beforeAll, expect, test } from 'vitest';
import { Comparison } from '../../support/oracle.ts';

/** `note` has no dictionary, so a test of it is slow. */
const TABLES = `
  CREATE TABLE sales AS SELECT i::INT AS id, (i * 7919 % 1009)::INT AS shop, (i % 365)::INT AS day,
    nullif(i * 31 % 97, 3)::INT AS amount, md5(i::TEXT) AS note FROM generate_series(0, 69999) g(i);
  CREATE TABLE refunds AS SELECT id, shop, day, amount FROM sales WHERE id % 2 = 0;
  CREATE TABLE shops AS SELECT i::INT AS shop, (i % 50)::INT AS region, i * 3 AS staff FROM generate_series(0, 1008) g(i);
`;

const SEARCHED = "SELECT * FROM sales WHERE note LIKE '%abc%'";
const JOINED =
  'SELECT s.id, s.day, s.amount, r.shop FROM sales s JOIN refunds r ON s.id = r.id + 1 AND s.amount < r.amount';
const RANKED =
  'SELECT id, rank() OVER w AS place, sum(amount) OVER w AS total, lag(id) OVER w AS before FROM sales WINDOW w AS (PARTITION BY shop ORDER BY id)';
const UNITED = 'SELECT shop, day FROM sales EXCEPT SELECT shop, amount FROM refunds';
const DAILY = 'SELECT id, sum(amount) AS total FROM sales GROUP BY id';

/** A query, a table, and how often that is scanned. */
const CASES: readonly (readonly [string, string, number])[] = [
  [`SELECT (SELECT sum(amount) FROM (${SEARCHED}) a), day, max(id) FROM (${SEARCHED}) b GROUP BY day`, 'sales', 1],
  [`SELECT id, id FROM (${SEARCHED}) a UNION ALL SELECT day + 1, shop FROM (${SEARCHED}) b`, 'sales', 1],
  [
    `SELECT day, sum(amount) FROM (${JOINED}) a GROUP BY day UNION ALL SELECT shop, max(id) FROM (${JOINED}) b GROUP BY shop`,
    'sales',
    1,
  ],
  [
    `SELECT sum(a.place), sum(b.total), count(b.before) FROM (${RANKED}) a JOIN (${RANKED}) b ON a.id = b.id + 1`,
    'sales',
    1,
  ],
  [
    `SELECT max(shop), count(*) FROM (${UNITED}) a UNION ALL SELECT day, count(*) FROM (${UNITED}) b GROUP BY day`,
    'refunds',
    1,
  ],
  // Identical build sides, with and without a payload.
  [
    `SELECT sum(staff + amount) FROM sales JOIN shops USING (shop) WHERE region = 3
    UNION ALL SELECT sum(staff * amount) FROM refunds JOIN shops USING (shop) WHERE region = 3`,
    'shops',
    1,
  ],
  [
    `SELECT (SELECT sum(amount) FROM sales JOIN shops USING (shop) WHERE region = 3),
    (SELECT sum(day) FROM refunds JOIN shops USING (shop) WHERE region = 3)`,
    'shops',
    1,
  ],
  // Two probes in one pipeline each need their own columns.
  [
    `SELECT sum(x.staff - 2 * y.staff) FROM sales s JOIN shops x ON x.shop = s.shop JOIN shops y ON y.shop = s.day
    WHERE x.region < 30 AND y.region < 30`,
    'shops',
    2,
  ],
  // A quick filter is not worth a store, filters that differ are kept, and so are selective key sets.
  [
    'SELECT sum(id) FROM sales WHERE day > 9 UNION ALL SELECT count(DISTINCT shop) FROM sales WHERE day > 9',
    'sales',
    2,
  ],
  [
    `SELECT sum(id) FROM (${JOINED}) a WHERE day = 1 UNION ALL SELECT sum(id) FROM (${JOINED}) b WHERE day = 2`,
    'sales',
    2,
  ],
  [
    `SELECT sum(total) FROM (${DAILY}) a JOIN shops ON id = staff WHERE region = 1
    UNION ALL SELECT sum(total) FROM (${DAILY}) b JOIN shops ON id = staff WHERE region = 2`,
    'sales',
    2,
  ],
];

let comparison: Comparison;
beforeAll(async () => {
  comparison = await Comparison.open('duckdb');
  await comparison.exec(TABLES);
});
afterAll(() => comparison.close());

const scansIn = async (sql: string, table: string): Promise<number> =>
  String(await comparison.db.explain(sql, { format: 'ir' })).split(`scan ${table} `).length - 1;

test.for(CASES)('%s', async ([sql, table, scans]) => {
  await comparison.expectSame(sql);
  expect(await scansIn(sql, table)).toBe(scans);
});

test('a volatile subplan is evaluated for each of its readers', async () => {
  const drawn = `${SEARCHED} AND random() < 0.5`;
  expect(await scansIn(`SELECT id FROM (${drawn}) a UNION ALL SELECT id FROM (${drawn}) b`, 'sales')).toBe(2);
});

test('parameters that were equal the first time may differ the next', async () => {
  const counts = async (...patterns: string[]) => {
    const sql = 'SELECT id FROM sales WHERE note LIKE $1 UNION ALL SELECT id FROM sales WHERE note LIKE $2';
    return (await comparison.db.query(sql, patterns)).rows().length;
  };
  const [first, second] = [await counts('%abc%', '%abc%'), await counts('%ab1%', '%ab1%')];
  expect(await counts('%abc%', '%ab1%')).toBe((first + second) / 2);
});
