import type { Database } from '../../runtime/index.ts';
import { printTable, type TableRow } from '../report.ts';
import { runTrial } from './trial.ts';

const ROWS = 10_000_000;
const RUN_LENGTHS = [100, 1000, 10_000];

/** Groups and counts a column of long runs, stored as the encoder chooses and stored plain. */
export async function compareLongRuns(db: Database, runs: number): Promise<void> {
  const sql = 'SELECT x, count(*) FROM runs GROUP BY x ORDER BY x';
  const rows: TableRow[] = [];
  for (const length of RUN_LENGTHS) {
    const value = `(i / ${length} * 37 % 100)::INTEGER`;
    await db.exec(`CREATE TABLE runs AS SELECT ${value} AS x FROM generate_series(0, ${ROWS - 1}) AS numbers(i)`);
    const formats = await db.query("SELECT format FROM sinter_storage('runs') GROUP BY 1 ORDER BY count(*) DESC");
    const compressed = await runTrial(db, sql, { runs });
    await db.exec('ALTER TABLE runs ALTER COLUMN x SET COMPRESSION "plain"');
    const { milliseconds: plain } = await runTrial(db, sql, { runs, reference: compressed });
    const [format] = formats.column('format');
    rows.push([String(length), String(format), plain, compressed.milliseconds, plain / compressed.milliseconds]);
    await db.exec('DROP TABLE runs');
  }
  console.log(`### Grouping and counting ${ROWS / 1e6} million rows in runs, with 100 values\n`);
  printTable(['Run length', 'Format', 'Plain', 'Compressed', 'Speed-up'], rows);
}
