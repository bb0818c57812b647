// A small star schema, and queries that between them take the usual ways through the planner and the compiler.

/** With morsels this small, the tables count as large, and get the code that large ones do. */
const SETTINGS = 'SET morsel_rows = 8192';

export const SET_UP = [
  SETTINGS,
  `CREATE TABLE days AS SELECT i AS id, DATE '2020-01-01' + i AS day, 2020 + i / 365 AS year,
    'month ' || i / 30 % 12 AS month FROM generate_series(0, 999) t(i)`,
  `CREATE TABLE shops AS SELECT i AS id, 'shop ' || i AS name, 'town ' || i % 40 AS town, 'land ' || i % 5 AS land
    FROM generate_series(1, 5000) t(i)`,
  `CREATE TABLE sales AS SELECT i AS id, i * 7919 % 1000 AS day, 1 + i * 4729 % 5000 AS shop, i / 900 AS batch,
    nullif(i * 31 % 50, 0) AS units, (i * 7907 % 90001 / 100.0)::DECIMAL(9, 2) AS price
    FROM generate_series(1, 8192) t(i)`,
  'CREATE TABLE refunds AS SELECT * FROM sales WHERE id % 9 = 0',
];

/** After the set-up this table's one row group is listed many times, since much of the work is done for each group. */
export const FACTS = { table: 'sales', groups: 64 };

/** Each round's constants differ, so that its queries are planned and compiled anew. */
const queriesOf = (round: number): string[] => [
  `SELECT town, year, sum(price - units) AS total, count(*) FROM sales, shops s, days d
    WHERE shop = s.id AND sales.day = d.id AND land = 'land ${round}' AND year >= 2020 AND year <= ${2020 + round}
      AND (month = 'month 0' OR month = 'month ${round}')
    GROUP BY town, year ORDER BY year, total DESC`,
  `SELECT sum(price * units * ${round}) AS revenue FROM sales JOIN days d ON sales.day = d.id
    WHERE year = 2021 AND units BETWEEN ${round} AND 30 AND price < 100`,
  `SELECT name, avg(units), max(price + ${round}) FROM sales LEFT JOIN shops s ON shop = s.id
    WHERE batch IN (0, ${round}) AND units < 9 AND name LIKE '%${round}%'
    GROUP BY name HAVING count(*) > 1 ORDER BY 2 DESC, name LIMIT 10`,
  `WITH totals AS (SELECT shop, day, sum(CASE WHEN units > ${round} THEN price ELSE 0 END) AS total
      FROM sales WHERE day < ${40 * round} GROUP BY shop, day)
    SELECT shop, rank() OVER (PARTITION BY day ORDER BY total) FROM totals t
    WHERE total >= (SELECT avg(total) FROM totals WHERE day = t.day) ORDER BY 1, 2 LIMIT 5`,
  `SELECT substr(s.name, 1, ${5 + round}), d.month, e.year, sum(coalesce(a.price, 0) - b.price), count(b.units)
    FROM sales a, refunds b, shops s, shops t, days d, days e
    WHERE a.id = b.id + ${round} AND a.shop = s.id AND b.shop = t.id AND a.day = d.id AND b.day = e.id
      AND s.town IN ('town 1', 'town ${round}') AND t.land <> s.land AND d.day BETWEEN '2020-02-01' AND '2021-06-30'
      AND (a.units < ${round} AND e.year = 2020 OR a.price > 500 AND e.year = 2021)
    GROUP BY ROLLUP (1, 2, 3) ORDER BY 1, 2, 3 LIMIT 100`,
  `SELECT land, count(DISTINCT town) FROM shops s
      WHERE EXISTS (SELECT 1 FROM sales WHERE shop = s.id AND units + batch = ${round}) GROUP BY land
    UNION ALL SELECT month, count(*) FROM days
      WHERE day > DATE '2021-01-01' AND id NOT IN (SELECT day FROM sales WHERE price < ${round}) GROUP BY month`,
];

/** More rounds gain little: the functions that are still cold are many, and each runs seldom. */
const ROUNDS = [1, 2, 3];

export const QUERIES = ROUNDS.flatMap(queriesOf);
