import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { messageOf } from '../../cli/failures.ts';
import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import { Database, type Mode } from '../../runtime/index.ts';
import { MODES } from '../../ssb/answer.ts';
import { DuckDb } from '../duckdb.ts';
import type { Check } from './check.ts';

const MONTH_NAMES = /^"date" has the DATE 2000-01-01, expected the VARCHAR Jan 1 2000$/;

/** The files in which Sinter differs on purpose, and how. docs/files.md gives the reasons. */
const DIFFERENCES: Readonly<Record<string, RegExp>> = {
  'int96_from_spark.parquet': /out of range for TIMESTAMP/,
  'sp500.csv': MONTH_NAMES,
  'stocks.csv': MONTH_NAMES,
};

/** Each takes a pass over the file. */
const MAX_PARTS = 24;

const NUMERIC = /INT$|^INTEGER|^DOUBLE|^FLOAT|^DECIMAL/;

/** Sinter's value and DuckDB's, as SQL expressions that can be compared. */
function comparable(ours: string, ourType: string, theirs: string, theirType: string): [string, string] {
  if (theirType === 'JSON') return [`coalesce(try(json(${ours})) ->> '$', ${ours}::VARCHAR)`, `${theirs} ->> '$'`];
  if (/[\])]$/.test(theirType) && !/^DECIMAL\([\d,]+\)$/.test(theirType))
    // Unlike a cast, this lets an object lack some keys.
    return [`json_transform(${ours}::JSON, ${quoteText(JSON.stringify(theirType))})`, theirs];
  if (theirType.startsWith('TIMESTAMP') && ourType.startsWith('TIMESTAMP'))
    return [`epoch_us(${ours})`, `epoch_us(${theirs})`];
  return NUMERIC.test(ourType) && NUMERIC.test(theirType) ? [ours, theirs] : [`${ours}::VARCHAR`, `${theirs}::VARCHAR`];
}

async function findDifference(duckdb: DuckDb, ourPath: string, theirQuery: string): Promise<string | undefined> {
  await duckdb.exec(
    `CREATE OR REPLACE TABLE ours AS FROM ${quoteText(ourPath)}; CREATE OR REPLACE TABLE theirs AS ${theirQuery}`,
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

/** The elements of each list among the columns that were last compared, and the fields of each struct. */
async function partsIn(duckdb: DuckDb): Promise<string[]> {
  const parts: string[] = [];
  const columns = (await duckdb.rows('DESCRIBE theirs')).map((row) => row.map(String));
  for (let next = columns.map(([name, type]) => [quoteName(name), type]); next.length > 0; ) {
    const inner: string[][] = [];
    for (const [value, type] of next) {
      if (type.endsWith('[]') && !value.includes('unnest(')) inner.push([`unnest(${value})`, type.slice(0, -2)]);
      else if (type.startsWith('STRUCT(') && type.endsWith(')'))
        for (const [name, own] of await duckdb.rows(`DESCRIBE SELECT s.* FROM (SELECT NULL::${type} AS s)`))
          inner.push([`(${value}).${quoteName(String(name))}`, String(own)]);
    }
    parts.push(...inner.map(([value]) => value));
    next = inner;
  }
  return parts.slice(0, MAX_PARTS);
}

/** DuckDB reads no Arrow files, so it gets the rows that `apache-arrow` finds, as JSON. */
async function forDuckDb(path: string, scratch: string): Promise<string> {
  if (!path.endsWith('.arrow')) return path;
  await writeFile(join(scratch, 'theirs.json'), JSON.stringify(tableFromIPC(await readFile(path)).toArray()));
  return join(scratch, 'theirs.json');
}

const isTable = (path: string): boolean => /\.(csv|tsv|json|jsonl|parquet|arrow)$/.test(path);

/**
 * Checks that each data file in a folder gives DuckDB's values. Sinter writes what it has read as Parquet, and DuckDB
 * compares that with its own reading, so the writer is checked too. The parts of nested columns are then read alone.
 */
export const checkDataFiles: Check = async function* (folder) {
  const [sinter, duckdb] = [await Database.open(), await DuckDb.open()];
  const scratch = await mkdtemp(join(tmpdir(), 'sinter-files-'));
  const ours = join(scratch, 'ours.parquet');
  try {
    for (const name of await readdir(folder)) {
      const path = join(folder, name);
      if (!isTable(path)) continue;
      const theirPath = await forDuckDb(path, scratch);
      const compared = (list: string, mode: Mode) =>
        sinter
          .exec(`COPY (SELECT ${list} FROM ${quoteText(path)}) TO ${quoteText(ours)}`, { mode })
          .then(() => findDifference(duckdb, ours, `SELECT ${list} FROM ${quoteText(theirPath)}`))
          .catch(messageOf);
      let fault = await compared('*', 'interpreted');
      for (const part of fault ? [] : await partsIn(duckdb))
        for (const mode of MODES)
          fault ??= await compared(`${part} AS part`, mode).then((found) => found && `${part}: ${found}`);
      yield fault && !DIFFERENCES[name]?.test(fault) ? `${name}: ${fault}` : undefined;
    }
  } finally {
    await rm(scratch, { recursive: true });
    await Promise.all([sinter.close(), duckdb.close()]);
  }
};
