import { copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { quoteText } from '../../../frontend/sql/syntax/spelling.ts';
import type { DuckDb } from '../../duckdb.ts';

// The files and tables that the statements name.

const VEGA = 'node_modules/vega-datasets/data';

const VEGA_FILES = `airports.csv birdstrikes.csv earthquakes.json flights-3m.parquet gallery-examples.json miserables.json movies.json
  seattle-weather.csv sp500-2000.csv stocks.csv us-employment.csv weather.csv zipcodes.csv`;

/** For each of the nested Parquet files, the query from which DuckDB writes it. */
const PARQUET_FILES = {
  list_columns: 'SELECT [1, NULL, range] AS int64_list FROM range(3)',
  'nested_lists.snappy': "SELECT [[['a', 'b'], ['c']], [NULL, ['d']]] AS a, 1 AS b",
  'nested_maps.snappy': "SELECT MAP {'a': MAP {1: true}, 'b': NULL} AS a",
  'nested_structs.rust': 'SELECT {min: 1, max: 9} AS roll_num',
  'nullable.impala': "SELECT 1 AS id, {A: 1, b: [2]} AS nested_struct, MAP {'k1': 1} AS int_map",
};

const lines = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

const AUTHORS = ['Rena Dahl', 'Rene Dahl', 'Zoë Moor'];

const LOG = lines(40, (i) =>
  JSON.stringify({
    time: 1_700_000_000_000 + i,
    level: i % 3 ? 'info' : 'warn',
    msg: `request ${i}`,
    tags: ['slow', 'cached'].slice(i % 3),
    req: { url: `/${i % 4}`, headers: { ua: `agent ${i % 2}` } },
    res: { status: i % 5 ? 200 : 503, ms: i },
  }),
);

const WRITTEN_FILES = {
  'app.ndjson': LOG,
  'app_torn.ndjson': `${LOG}{"time": 17`,
  'dpkg.log': lines(30, (i) => `2026-01-02 10:00:${10 + i} ${i % 2 ? 'status installed' : 'configure'} lib${i} 1.${i}`),
  'history.log': 'Start-Date: 2026-01-02\nInstall: tmux\n',
  'duck_git.tsv': lines(30, (i) =>
    [
      `c0ffee${i}ab`,
      AUTHORS[i % 3],
      `dev${i % 3}@host${i % 2}.org`,
      `2026-01-${10 + (i % 9)} 10:00:00+01`,
      `a${i} b${i}`,
      `Fix #${i} in the parser`,
    ].join('\t'),
  ),
};

export async function writeFiles(folder: string, duckdb: DuckDb): Promise<void> {
  await copyFile('package-lock.json', join(folder, 'package-lock.json'));
  for (const name of VEGA_FILES.split(/\s+/)) await copyFile(join(VEGA, name), join(folder, name));
  for (const [name, query] of Object.entries(PARQUET_FILES))
    await duckdb.exec(`COPY (${query}) TO ${quoteText(join(folder, `${name}.parquet`))}`);
  for (const [name, text] of Object.entries(WRITTEN_FILES)) await writeFile(join(folder, name), text);
}

/** Run in the folder of the files. */
export const TABLES = `
  CREATE TABLE movies AS FROM 'movies.json';
  CREATE TABLE flights AS FROM 'flights-3m.parquet' LIMIT 20000;
  CREATE TABLE weather AS FROM 'weather.csv';
  CREATE TABLE airports AS FROM 'airports.csv';
  CREATE TABLE sp AS FROM 'sp500-2000.csv';
  CREATE TABLE stocks AS SELECT symbol, strptime(date, '%b %d %Y')::date AS date, price FROM read_csv('stocks.csv', types = {'date': 'VARCHAR'});
  CREATE TABLE logs AS FROM 'app.ndjson';
  CREATE TABLE c AS FROM read_csv('duck_git.tsv', header = false, names = ['sha', 'author', 'email', 'ts', 'parents', 'subject']);
  CREATE TABLE t AS SELECT range::int AS id, 'x' AS name FROM range(5);
  CREATE TABLE birds AS SELECT "Wildlife Species" AS species, "Cost Total $" AS cost FROM 'birdstrikes.csv';
  CREATE TABLE late AS FROM flights WHERE delay > 60;
  CREATE TABLE users (id INT PRIMARY KEY, name VARCHAR, hits INT DEFAULT 0, seen TIMESTAMP);
  CREATE VIEW f AS FROM flights;
  CREATE VIEW w AS FROM weather;
  COPY weather TO 'out_s.parquet';
  COPY weather TO 'out_d.parquet';
  COPY weather TO 'hive_d' (FORMAT parquet, PARTITION_BY (location, weather), OVERWRITE_OR_IGNORE)`;
