import type { Database } from '../../runtime/index.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { printTable, type TableRow } from '../report.ts';
import { race } from '../timing.ts';

const ROWS = 10_000_000;
const RUN_LENGTHS = [100, 1000, 10_000];

/** A query of under a millisecond needs many timings, or one garbage collection decides its median. */
const TIMINGS = 101;

/** Groups and counts a column of long runs, stored as the encoder chooses and stored plain. */
export async function compareLongRuns(db: Database): Promise<void> {
  await db.exec('SET threads = 1');
  const rows: TableRow[] = [];
  for (const length of RUN_LENGTHS) rows.push(await compareRunsOf(db, length));
  console.log(`### Grouping and counting ${ROWS / 1e6} million rows in runs, with 100 values: medians of ${TIMINGS}\n`);
  printTable(['Run length', 'Format', 'Plain', 'Compressed', 'Speed-up'], rows);
}

async function compareRunsOf(db: Database, length: number): Promise<TableRow> {
  await db.exec(`
    CREATE TABLE runs AS
      SELECT (i / ${length} * 37 % 100)::INTEGER AS x FROM generate_series(0, ${ROWS - 1}) AS numbers(i);
    CREATE TABLE plain_runs (x INTEGER COMPRESSION "plain");
    INSERT INTO plain_runs SELECT x FROM runs`);
  const formats = await db.query("SELECT format FROM sinter_storage('runs') GROUP BY 1 ORDER BY count(*) DESC");
  const [format] = formats.column('format');

  const count = (table: string) => db.query(`SELECT x, count(*) FROM ${table} GROUP BY x ORDER BY x`);
  const difference = findDifference(answerOf(await count('runs')), answerOf(await count('plain_runs')), true);
  if (difference) throw new Error(difference);
  const contenders = ['plain_runs', 'runs'].map((table) => async () => (await count(table)).rows());
  const [plain, compressed] = await race(contenders, TIMINGS, 1);

  await db.exec('DROP TABLE runs; DROP TABLE plain_runs');
  return [String(length), String(format), plain, compressed, plain / compressed];
}
