import { join } from 'node:path';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { writeFiles } from './input-files.ts';
import { type Suite, tasksOf } from './suites.ts';

/** A number below a bound that depends on the row, and on whatever else is named. */
const drawn = (bound: number, ...seeds: (string | number)[]): string => `(hash(i, ${seeds}) % ${bound})::INT`;

const logOf = (rows: number): string => `SELECT (i % 24)::INT AS hour,
  {'status': [200, 200, 200, 200, 301, 404, 500][1 + ${drawn(7, 0)}], 'ms': ${drawn(900, 1)}, 'url': '/p/' || ${drawn(5000, 2)},
   'geo': {'country': 'c' || ${drawn(50, 3)}}} AS req,
  ['tag' || ${drawn(200, 'k')} FOR k IN range(${drawn(7, 4)})] AS tags,
  [${drawn(1000, 'k', 1)} FOR k IN range(${drawn(9, 5)})] AS sizes,
  [{'sku': ${drawn(1000, 'k', 2)}, 'quantity': ${drawn(9, 'k', 3)}, 'name': 'item ' || ${drawn(3000, 'k', 4)}}
   FOR k IN range(${drawn(5, 6)})] AS items
  FROM range(${rows}) r(i)`;

const onFields = (from: string, suffix: string) => ({
  [`field-filter${suffix}`]: `SELECT count(*), sum(req.ms) FROM ${from} WHERE req.status = 500`,
  [`field-groups${suffix}`]: `SELECT req.geo.country, count(*), avg(req.ms) FROM ${from} GROUP BY 1 ORDER BY 1`,
});

const onLists = (from: string, suffix: string) => ({
  [`unnest-texts${suffix}`]: `SELECT tag, count(*) FROM (SELECT unnest(tags) AS tag FROM ${from}) GROUP BY 1 ORDER BY 1`,
  [`unnest-filter${suffix}`]: `SELECT count(*), sum(size) FROM (SELECT unnest(sizes) AS size FROM ${from}) WHERE size < 100`,
  [`unnest-groups${suffix}`]: `SELECT hour, sum(size) FROM (SELECT hour, unnest(sizes) AS size FROM ${from}) GROUP BY 1 ORDER BY 1`,
  [`unnest-structs${suffix}`]: `SELECT item.sku, sum(item.quantity) FROM (SELECT unnest(items) AS item FROM ${from}) GROUP BY 1 ORDER BY 1`,
});

/** A synthetic log with structs and lists, in a table and in the Parquet file that DuckDB writes. The queries are model-written. */
export async function nestedSuite(rows: number, scratch: string): Promise<Suite> {
  const file = quoteText(join(scratch, 'log.parquet'));
  await writeFiles((duckdb) => duckdb.exec(`COPY (${logOf(rows)}) TO ${file}`));
  return {
    // Either engine takes the file's values for those that the table declares.
    async setUp(db) {
      await db.exec(`CREATE TABLE log (hour INT, req STRUCT(status INT, ms INT, url TEXT, geo STRUCT(country TEXT)),
        tags TEXT[], sizes INT[], items STRUCT(sku INT, quantity INT, name TEXT)[])`);
      await db.exec(`INSERT INTO log SELECT * FROM ${file}`);
    },
    tasks: tasksOf({
      ...onFields('log', ''),
      ...onLists('log', ''),
      ...onFields(file, '-parquet'),
      ...onLists(file, '-parquet'),
    }),
  };
}
