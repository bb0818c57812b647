import { oracleSuite } from '../support/oracle.ts';

/** Instants around changes of clocks and the ends of months, and a few far apart. Enough rows for tables by day. */
const TABLES = `
  CREATE TABLE near AS SELECT i, nullif(i % 90 - 40, 7) AS n, TIMESTAMP '2024-01-28' + i * INTERVAL '97 min 3.25 sec' AS t,
    nullif(TIMESTAMP '2024-06-01' - (i * 7919 % 5000) * INTERVAL '41 min', '2024-06-01') AS u FROM generate_series(0, 4500) g(i);
  CREATE TABLE far AS SELECT i, i - 20 AS n, TIMESTAMP '1931-03-31 23:59:59.5' + i * INTERVAL '29 months 1 hour' AS t,
    TIMESTAMP '1969-12-31 12:00' + i * INTERVAL '1 hour' AS u FROM generate_series(0, 45) g(i);
  CREATE TABLE spans AS SELECT a * INTERVAL '7 months' + b * INTERVAL '11 days' + c * INTERVAL '13 hours 0.5 sec' AS v
    FROM generate_series(-3, 3) x(a), generate_series(-2, 2) y(b), generate_series(-2, 2) z(c);
`;

const COLUMNS = [
  "t + INTERVAL '1 month', t - INTERVAL '13 months 2 days 1 hour', t::date + INTERVAL '1 year -1 day'",
  "t + n * INTERVAL '1 day 1 sec', t - INTERVAL '90 min' * n, t + n * INTERVAL '1 month', t + n / 2.0 * INTERVAL '1 day'",
  "t - u, t - u > INTERVAL '30 days', extract(epoch FROM t - u), extract(day FROM u - t), extract(minute FROM t - u)",
  "to_char(t, 'Dy DD Mon YYYY'), to_char(t, 'DDD HH12 am'), to_char(u, 'HH24:MI'), to_char(t, 'SSSS'), to_char(t, 'SS.MS')",
  "t AT TIME ZONE 'America/New_York', t::timestamptz AT TIME ZONE 'Europe/London', u AT TIME ZONE 'Asia/Kathmandu'",
  "date_trunc('day', t::timestamptz, 'Australia/Lord_Howe'), t AT TIME ZONE 'EST', power(n / 3.0::float8, 2)",
];

const PARTS = ['decade', 'year', 'month', 'day', 'hour', 'second', 'epoch'];

oracleSuite('arithmetic on timestamps', 'postgres', TABLES, [
  ...['near', 'far'].flatMap((table) => COLUMNS.map((columns) => `SELECT i, ${columns} FROM ${table}`)),
  'SELECT i % 7, max(t) - min(u), sum(t - u), max(u - t) FROM near GROUP BY 1',
  `SELECT v, v > INTERVAL '1 day', ${PARTS.map((part) => `extract(${part} FROM v)`)} FROM spans`,
]);
