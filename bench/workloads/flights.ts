import { join } from 'node:path';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';

/** The statement that loads three million US flights from the `data` folder of the package `vega-datasets`. */
export const flightsTable = (folder: string): string =>
  `CREATE TABLE flights AS SELECT * FROM ${quoteText(join(folder, 'flights-3m.parquet'))}`;

/** Queries on real data, which is skewed and correlated as no generator's is. */
export const FLIGHTS_QUERIES = {
  f0: `
    WITH t AS (SELECT extract(month FROM date) AS m, extract(day FROM date) AS d, count(*) AS c FROM flights GROUP
    BY 1, 2)
    SELECT avg(c) FROM t`,
  f1: `
    SELECT extract(dow FROM date) AS dow, count(*) AS c FROM flights
    WHERE date >= TIMESTAMP '2001-02-01' AND date < TIMESTAMP '2001-06-01'
    GROUP BY 1 ORDER BY c DESC, dow`,
  f2: `
    SELECT extract(dow FROM date) AS dow, count(*) AS c FROM flights
    WHERE delay > 10 AND date >= TIMESTAMP '2001-02-01' AND date < TIMESTAMP '2001-06-01'
    GROUP BY 1 ORDER BY c DESC, dow`,
  f3: `
    SELECT origin, count(*) AS c FROM flights
    WHERE delay > 10 AND date >= TIMESTAMP '2001-02-01'
    GROUP BY origin ORDER BY c DESC, origin LIMIT 10`,
  f4: `
    SELECT destination, count(*) AS c FROM flights
    WHERE delay > 10 AND extract(month FROM date) = 3
    GROUP BY destination ORDER BY c DESC, destination`,
  f5: `
    WITH late AS (SELECT origin, count(*) AS c FROM flights WHERE delay > 10 GROUP BY origin),
    every AS (SELECT origin, count(*) AS c2 FROM flights GROUP BY origin)
    SELECT late.origin, c, c2, c * 1000 / c2 AS c3 FROM late JOIN every ON late.origin = every.origin ORDER BY c3
    DESC, 1`,
  f6: `
    SELECT origin, destination, count(*) AS c, avg(delay) AS delay, max(distance) AS miles FROM flights
    GROUP BY origin, destination ORDER BY c DESC, origin, destination LIMIT 20`,
  f7: `
    SELECT delay / 10 AS bin, count(*) AS c FROM flights
    WHERE distance BETWEEN 500 AND 1500 AND extract(hour FROM date) BETWEEN 6 AND 12
    GROUP BY 1 ORDER BY 1`,
  f8: `
    SELECT destination, count(DISTINCT origin) AS c FROM flights
    GROUP BY destination ORDER BY c DESC, destination LIMIT 10`,
  f9: `
    SELECT date_trunc('month', date) AS m, count(*) AS c FROM flights
    GROUP BY 1 ORDER BY 1`,
};
