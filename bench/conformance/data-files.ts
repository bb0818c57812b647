import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { messageOf } from '../../cli/failures.ts';
import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { Database } from '../../runtime/index.ts';
import { DuckDb } from '../duckdb.ts';
import type { Check } from './check.ts';

const MONTH_NAMES = /^"date" has the DATE 2000-01-01, expected the VARCHAR Jan 1 2000$/;

/** The files in which Sinter differs on purpose, and how. docs/files.md gives the reasons. */
const DIFFERENCES: Readonly<Record<string, RegExp>> = {
  'int96_from_spark.parquet': /out of range for TIMESTAMP/,
  'sp500.csv': MONTH_NAMES,
  'stocks.csv': MONTH_NAMES,
};

const NUMERIC = /INT$|^INTEGER|^DOUBLE|^FLOAT|^DECIMAL/;

/** Sinter's value and DuckDB's, as SQL expressions that can be compared. */
function comparable(ours: string, ourType: string, theirs: string, theirType: string): [string, string] {
  if (theirType === 'JSON') return [`coalesce(try(json(${ours})) ->> '$', ${ours}::VARCHAR)`, `${theirs} ->> '$'`];
  if (/[\])]$/.test(theirType) && !/^DECIMAL\([\d,]+\)$/.test(theirType))
    return [`${ours}::JSON::${theirType}`, theirs];
  if (theirType.startsWith('TIMESTAMP') && ourType.startsWith('TIMESTAMP'))
    return [`epoch_us(${ours})`, `epoch_us(${theirs})`];
  return NUMERIC.test(ourType) && NUMERIC.test(theirType) ? [ours, theirs] : [`${ours}::VARCHAR`, `${theirs}::VARCHAR`];
}

async function findDifference(duckdb: DuckDb, ourPath: string, theirPath: string): Promise<string | undefined> {
  await duckdb.exec(
    `CREATE OR REPLACE TABLE ours AS FROM ${quoteText(ourPath)}; CREATE OR REPLACE TABLE theirs AS FROM ${quoteText(theirPath)}`,
  );
  const describe = async (table: string) => (await duckdb.rows(`DESCRIBE ${table}`)).map((row) => row.map(String));
  const [ours, theirs] = [await describe('ours'), await describe('theirs')];
  const [[ourRows, theirRows]] = await duckdb.rows('SELECT (SELECT count(*) FROM ours), (SELECT count(*) FROM theirs)');
  if (ourRows !== theirRows || ours.length !== theirs.length) {
    return `${ourRows} rows of ${ours.length} columns, expected ${theirRows} of ${theirs.length}`;
  }
  const faults: string[] = [];
  for (const [i, [name, type]] of ours.entries()) {
    const [a, b] = comparable(`ours.${quoteName(name)}`, type, `theirs.${quoteName(theirs[i][0])}`, theirs[i][1]);
    const [row] = await duckdb.rows(
      `SELECT ${a}, ${b} FROM ours POSITIONAL JOIN theirs WHERE (${a}) IS DISTINCT FROM (${b}) LIMIT 1`,
    );
    if (name !== theirs[i][0].trim()) faults.push(`column "${name}" should be "${theirs[i][0]}"`);
    else if (row) faults.push(`"${name}" has the ${type} ${row[0]}, expected the ${theirs[i][1]} ${row[1]}`);
  }
  return faults.join('; ') || undefined;
}

/** DuckDB reads no Arrow files, so it gets the rows that `apache-arrow` finds, as JSON. */
async function forDuckDb(path: string, scratch: string): Promise<string> {
  if (!path.endsWith('.arrow')) return path;
  await writeFile(join(scratch, 'theirs.json'), JSON.stringify(tableFromIPC(await readFile(path)).toArray()));
  return join(scratch, 'theirs.json');
}

/** JSON is a table if it is an array. */
async function isTable(path: string): Promise<boolean> {
  if (path.endsWith('.json')) return /^\s*\[/.test(await readFile(path, 'latin1'));
  return /\.(csv|tsv|jsonl|parquet|arrow)$/.test(path);
}

/**
 * Checks that each data file in a folder gives DuckDB's values. Sinter writes what it has read as Parquet, and DuckDB
 * compares that with its own reading, so the writer is checked too.
 */
export const checkDataFiles: Check = async function* (folder) {
  const [sinter, duckdb] = [await Database.open(), await DuckDb.open()];
  const scratch = await mkdtemp(join(tmpdir(), 'sinter-files-'));
  const ours = join(scratch, 'ours.parquet');
  try {
    for (const name of await readdir(folder)) {
      const path = join(folder, name);
      if (!(await isTable(path))) continue;
      const fault = await sinter
        .exec(`COPY (SELECT * FROM ${quoteText(path)}) TO ${quoteText(ours)}`, { mode: 'interpreted' })
        .then(async () => findDifference(duckdb, ours, await forDuckDb(path, scratch)))
        .catch(messageOf);
      yield fault && !DIFFERENCES[name]?.test(fault) ? `${name}: ${fault}` : undefined;
    }
  } finally {
    await rm(scratch, { recursive: true });
    await Promise.all([sinter.close(), duckdb.close()]);
  }
};
