import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../../cli/failures.ts';
import { Database } from '../../../runtime/index.ts';
import type { Engine } from '../../../ssb/answer.ts';
import { DuckDb } from '../../duckdb.ts';
import type { Outcomes } from '../check.ts';
import { TABLES, writeFiles } from './setting.ts';

const QUERY = /^(?:SELECT|FROM|PIVOT|UNPIVOT|SUMMARIZE)\b/;

const parametersOf = (sql: string) => (sql.includes('$id') ? { id: 1 } : sql.includes('$1') ? [[1, 2]] : []);

/**
 * Runs the queries in a file of statements that users type by habit, one to a line. Each has to work, and to give as many rows
 * as DuckDB does if that takes it too.
 */
export async function* checkHabits(path: string, modes: readonly Engine[], only?: RegExp): Outcomes {
  const queries = (await readFile(path, 'utf8'))
    .split('\n')
    .filter((sql) => QUERY.test(sql) && (only?.test(sql) ?? true));
  const [home, folder] = [process.cwd(), await mkdtemp(join(tmpdir(), 'sinter-habits-'))];
  const [db, duckdb] = [await Database.open(), await DuckDb.open()];
  try {
    await writeFiles(folder, duckdb);
    process.chdir(folder);
    await db.exec(TABLES);
    await duckdb.exec(TABLES.slice(0, TABLES.indexOf('COPY')));
    for (const sql of queries) {
      const wanted = (await duckdb.rows(sql).catch(() => undefined))?.length;
      for (const mode of modes) {
        const fault = await db
          .query(sql, parametersOf(sql), { mode })
          .then(
            ({ rowCount }) =>
              rowCount === (wanted ?? rowCount) ? undefined : `${rowCount} rows, and DuckDB has ${wanted}`,
            messageOf,
          );
        yield fault && `${sql} ${mode}: ${fault}`;
      }
    }
  } finally {
    await Promise.all([db.close(), duckdb.close()]);
    process.chdir(home);
    await rm(folder, { recursive: true });
  }
}
