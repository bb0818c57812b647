import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { Database } from '../../runtime/index.ts';
import { tableNames } from '../catalog.ts';
import { printTable } from '../report.ts';
import { elapsedMs } from '../timing.ts';
import type { Workload } from '../workloads/workloads.ts';
import { withDatabase } from './trial.ts';

const BULK_ROWS = 500_000;
const SINGLE_ROWS = 200;

/** Loads a workload, and adds rows to its largest table, once as the encoder chooses and once plain. */
export async function compareWrites(title: string, workload: Workload, folder: string): Promise<void> {
  const figures: Map<string, number>[] = [];
  for (const isPlain of [true, false])
    await withDatabase(async (db) => void figures.push(await measureWrites(db, workload, folder, isPlain)));
  const [plain, compressed] = figures;
  console.log(`### ${title}: loading and inserts, on all threads\n`);
  printTable(
    ['Figure', 'Plain', 'Compressed', 'Over plain'],
    [...plain].map(([name, base]) => [name, base, compressed.get(name), (compressed.get(name) ?? 0) / base]),
  );
}

async function measureWrites(db: Database, workload: Workload, folder: string, isPlain: boolean) {
  const exec = async (sql: string) => {
    await db.exec(sql);
    const created = /^CREATE TABLE (\w+)/.exec(sql);
    if (created && isPlain) await keepPlain(db, created[1]);
  };
  const figures = new Map<string, number>();
  figures.set('Loading, ms', await elapsedMs(() => workload.load({ exec }, folder)));
  figures.set('Tables, MB', db.memoryUsage().tableBytes / 1e6);
  const table = await largestTable(db);
  const insert = (rows: number) => db.exec(`INSERT INTO ${table} SELECT * FROM ${table} LIMIT ${rows}`);
  // The first statement of each shape compiles it.
  await insert(BULK_ROWS);
  figures.set(`Inserting ${BULK_ROWS} rows, ms`, await elapsedMs(() => insert(BULK_ROWS)));
  await insert(1);
  const singly = await elapsedMs(async () => {
    for (let row = 0; row < SINGLE_ROWS; row++) await insert(1);
  });
  return figures.set('Inserting one row, ms', singly / SINGLE_ROWS);
}

/** Stores a table's rows plain, and those that it will get. */
export async function keepPlain(db: Database, table: string): Promise<void> {
  const columns = await db.query(
    `SELECT column_name FROM information_schema.columns WHERE table_name = ${quoteText(table)}`,
  );
  for (const name of columns.column('column_name'))
    await db.exec(`ALTER TABLE "${table}" ALTER COLUMN "${name}" SET COMPRESSION "plain"`);
}

async function largestTable(db: Database): Promise<string> {
  const counts = (await tableNames(db)).map((table) => `SELECT ${quoteText(table)}, count(*) FROM "${table}"`);
  return String((await db.query(`${counts.join(' UNION ALL ')} ORDER BY 2 DESC`)).rows()[0][0]);
}
