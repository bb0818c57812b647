import { readFile } from 'node:fs/promises';
import { messageOf } from '../../../cli/failures.ts';
import { Database } from '../../../runtime/index.ts';
import type { Engine } from '../../../ssb/answer.ts';
import { DuckDb } from '../../duckdb.ts';
import { amongFiles } from '../../scratch.ts';
import type { Outcomes } from '../check.ts';
import { TABLES, writeFiles } from './setting.ts';

const QUERY = /^(?:SELECT|FROM|PIVOT|UNPIVOT|SUMMARIZE)\b/;

/** DuckDB answers these with the number of rows that they wrote. */
const COUNTED = /^(?:INSERT|UPDATE|DELETE|MERGE|COPY|CREATE .*TABLE \w+ AS)\b(?!.*\bRETURNING\b)/;

function parametersOf(sql: string) {
  if (sql.includes('$id')) return { id: 1 };
  return [
    [1, 2],
    ['a', 'b'],
  ].filter((_, i) => sql.includes(`$${i + 1}`));
}

/** How many rows DuckDB gives or writes for each statement that it takes. */
async function countsOf(statements: readonly string[], duckdb: DuckDb): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  await duckdb.exec(TABLES);
  for (const sql of statements) {
    const rows = await duckdb.rows(sql).catch(() => undefined);
    if (rows) counts.set(sql, COUNTED.test(sql) ? Number(rows[0][0]) : rows.length);
  }
  return counts;
}

async function faultsOf(statements: readonly string[], counts: ReadonlyMap<string, number>, mode: Engine) {
  const db = await Database.open(undefined, { mode });
  const faults: (string | undefined)[] = [];
  try {
    await db.exec(TABLES);
    for (const sql of statements) {
      const fault = await db.query(sql, parametersOf(sql)).then(({ rowCount, affectedRows }) => {
        const count = COUNTED.test(sql) ? affectedRows : rowCount;
        return count === (counts.get(sql) ?? count) ? undefined : `${count} rows, and DuckDB has ${counts.get(sql)}`;
      }, messageOf);
      faults.push(fault && `${sql} ${mode}: ${fault}`);
    }
  } finally {
    await db.close();
  }
  return faults;
}

/**
 * Runs a file of statements that users type by habit, one to a line, in order. Each has to work, and to give or write as many
 * rows as DuckDB does if that takes it too. `only` chooses among the queries, which may need the other statements.
 */
export async function* checkHabits(path: string, modes: readonly Engine[], only?: RegExp): Outcomes {
  const statements = (await readFile(path, 'utf8'))
    .split('\n')
    .filter((sql) => /^\w/.test(sql) && (!QUERY.test(sql) || (only?.test(sql) ?? true)));
  const duckdb = await DuckDb.open();
  // Each engine has files of its own, since the statements write some.
  const fill = (folder: string) => writeFiles(folder, duckdb);
  try {
    const counts = await amongFiles(fill, () => countsOf(statements, duckdb));
    for (const mode of modes) yield* await amongFiles(fill, () => faultsOf(statements, counts, mode));
  } finally {
    await duckdb.close();
  }
}
