import type { Database } from '../../runtime/index.ts';
import { printTable, type TableRow } from '../report.ts';
import { raceSettings } from './trial.ts';

const ROWS = 2_000_000;
const RUN_LENGTH = 500;
const TIMINGS = 11;

/** `day` and `shop` have runs, with too many possible values to tabulate a function of them. The others have none. */
const TABLES = `
  CREATE TABLE sales AS SELECT
    DATE '1990-01-01' + (i / ${RUN_LENGTH})::INTEGER AS day, i / ${RUN_LENGTH} * 7919 % 1000 * 1000003 AS shop,
    (i * 7919 % 1009 % 8)::INTEGER AS kind, (i * 31 % 997)::INTEGER AS amount
  FROM generate_series(0::BIGINT, ${ROWS - 1}) AS numbers(i);
  CREATE TABLE shops AS SELECT i * 1000003 AS shop, i % 50 AS region FROM generate_series(0::BIGINT, 999) AS numbers(i)`;

const QUERIES = {
  'Grouping, in an array':
    'SELECT count(*) FROM (SELECT day, kind, sum(amount) AS s FROM sales GROUP BY 1, 2) AS g WHERE s > 0',
  'Grouping, by hash':
    'SELECT count(*) FROM (SELECT shop, day, kind, sum(amount) AS s FROM sales GROUP BY 1, 2, 3) AS g WHERE s > 0',
  'Grouping by a function':
    'SELECT (shop + extract(month FROM day)::INTEGER) % 11, kind, sum(amount) FROM sales GROUP BY 1, 2',
  'Hash join, then grouping': 'SELECT region, kind, sum(amount) FROM sales JOIN shops USING (shop) GROUP BY 1, 2',
  'Projection, into a top 10': 'SELECT ln(shop + 1) * sqrt(shop) + amount FROM sales ORDER BY 1 DESC LIMIT 10',
  'Projection, into a result': "SELECT shop || '/' || day, amount FROM sales WHERE kind = 0",
};

/** Times queries in which only some columns have runs, with run execution and without. */
export async function comparePartialRuns(db: Database): Promise<void> {
  await db.exec(TABLES);
  const rows: TableRow[] = [];
  for (const [name, sql] of Object.entries(QUERIES)) {
    const [off, on] = await raceSettings(db, sql, ['operate_on_runs = off', 'operate_on_runs = on'], TIMINGS);
    rows.push([name, off, on, off / on]);
  }
  console.log(
    `### ${ROWS / 1e6} million rows, some of whose columns have runs of ${RUN_LENGTH}: the best of ${TIMINGS}\n`,
  );
  printTable(['Query', 'No run execution', 'All on', 'Speed-up'], rows);
}
