import { dirname } from 'node:path';
import { Engines } from '../engines.ts';
import { tpcdsSuite } from '../headline/suites.ts';
import type { Check } from './check.ts';

/** Where a query divides by zero DuckDB gives NULL, and PostgreSQL an error. This one does so on small data. */
const MAY_DIVIDE_BY_ZERO = 'q12';

/** Checks the TPC-DS answers against DuckDB's. The schema and the queries lie beside the folder of tables. */
export const checkTpcds: Check = async function* (folder, modes) {
  const { setUp, tasks } = await tpcdsSuite(folder, dirname(folder));
  const engines = await Engines.load(setUp);
  for (const task of tasks) {
    const sql = task.name === MAY_DIVIDE_BY_ZERO ? withNullQuotients(task.sql) : task.sql;
    const expected = await engines.duckdb.answer(task.reference ?? sql);
    for (const mode of modes) {
      const fault = await engines.findFault(sql, mode, expected);
      yield fault && `${task.name}, ${fault}`;
    }
  }
  await engines.close();
};

/** Makes each quotient by a window's sum NULL where that sum is zero. */
export const withNullQuotients = (sql: string): string =>
  sql.replace(/\/\s*(sum\(sum\(\w+\)\)\s+OVER\s*\([^)]*\))/gi, '/ nullif($1, 0)');
