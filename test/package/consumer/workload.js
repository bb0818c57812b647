/** The rows pass through Parquet, whose reader and writer are loaded on demand. */
export const SETUP = `
  COPY (SELECT i % 2 AS parity, i FROM generate_series(1, 1000000) AS s(i)) TO 'numbers.parquet';
  CREATE TABLE numbers AS SELECT * FROM 'numbers.parquet';`;

export const QUERY = 'SELECT parity, sum(i) AS total FROM numbers WHERE i % 7 < 7 GROUP BY parity ORDER BY parity;';

export const TOTALS = [
  { parity: 0, total: 500_000 * 500_001 },
  { parity: 1, total: 500_000 * 500_000 },
];

/** The main thread does not wait for a worker to start, so one query could end before any had joined it. */
export const RUNS = 100;
