import { statSync } from 'node:fs';
import { join } from 'node:path';
import { withProgress } from '../../cli/terminal/progress.ts';
import { Database } from '../../runtime/index.ts';
import { MODES } from '../../ssb/answer.ts';
import { printTable } from '../report.ts';
import { elapsedMs } from '../timing.ts';

const TEXT_BYTES = 512;
const BATCH_ROWS = 65_536;
const ROWS = 140 * BATCH_ROWS;

const TEXT = `repeat('x', ${TEXT_BYTES - 10}) || (1000000000 + i)`;

/** Fills a file with more than 4 GiB in one transaction, opens it again, and checks its rows. Prints Markdown. */
export async function runLarge(scratch: string, memoryLimit?: number): Promise<void> {
  const path = join(scratch, 'large.sinter');
  const writer = await Database.open(path, { memoryLimit });
  const load = async () => {
    await writer.exec('BEGIN; CREATE TABLE t (i INTEGER, s VARCHAR COMPRESSION plain)');
    for (let first = 0; first < ROWS; first += BATCH_ROWS) {
      await writer.exec(
        `INSERT INTO t SELECT i, ${TEXT} FROM generate_series(${first}, ${first + BATCH_ROWS - 1}) g(i)`,
      );
    }
    await writer.exec('COMMIT');
    await writer.close();
  };
  const figures: [string, number][] = [
    ['Loading, s', (await withProgress('Loading', () => elapsedMs(load))) / 1000],
    ['File, GiB', statSync(path).size / 2 ** 30],
  ];
  const db = await Database.open(path, { memoryLimit, readOnly: true });
  for (const mode of MODES) {
    const sql = `SELECT count(*), sum(i) FROM t WHERE s = ${TEXT}`;
    const result = await withProgress(`Checking, ${mode}`, () => db.query(sql, [], { mode }));
    const [[count, sum]] = result.rows();
    if (count !== ROWS || sum !== (ROWS * (ROWS - 1)) / 2)
      throw new Error(`${mode}: ${count} of ${ROWS} rows are right`);
    figures.push([`Checking every row, ${mode}, s`, result.stats.executeMs / 1000]);
  }
  await db.close();
  printTable(['Measure', 'Sinter'], figures);
}
