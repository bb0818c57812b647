import { quoteName } from '../../frontend/sql/syntax/spelling.ts';
import { isNumeric } from '../../runtime/api/results/display.ts';
import type { Database, ResultColumn } from '../../runtime/index.ts';
import { whole } from '../page/figures.ts';
import { shownText } from '../result/cell-text.ts';

/** What a column holds. */
export interface ColumnStatistics {
  readonly figures: readonly (readonly [label: string, text: string])[];
  readonly rows: number;
  /** Those of its commonest values that occur more than once. */
  readonly commonest: readonly (readonly [text: string, rows: number])[];
}

const COMMONEST = 5;

/** Reads all of a column. `table` is spelt as SQL. */
export async function statisticsOf(
  db: Database,
  table: string,
  column: ResultColumn,
  signal: AbortSignal,
): Promise<ColumnStatistics> {
  const isOrdered = !/^(STRUCT|MAP|JSON)|\]$/.test(column.type);
  const name = quoteName(column.name);
  const values = `(SELECT ${isOrdered ? name : `${name}::VARCHAR`} AS v FROM ${table}) AS t`;
  const measures = [
    ...(isOrdered ? ['min(v) AS "Least"', 'max(v) AS "Greatest"'] : []),
    ...(isNumeric(column) ? ['avg(v::DOUBLE) AS "Mean"', 'median(v::DOUBLE) AS "Median"'] : []),
  ];
  const ask = (sql: string) => db.query(sql, [], { exact: true, signal });
  const totals = await ask(`SELECT ${['count(*)', 'count(v)', 'count(DISTINCT v)', ...measures]} FROM ${values}`);
  const counts = await ask(`
    SELECT v, count(*) AS n FROM ${values} WHERE v IS NOT NULL GROUP BY v HAVING count(*) > 1
    ORDER BY n DESC, v LIMIT ${COMMONEST}`);
  const [row] = totals.rows();
  const [rows, present, distinct] = row.slice(0, 3).map(Number);
  const measured = totals.columns.map((each, at) => [each.name, shownText(row[at], each)] as const).slice(3);
  return {
    rows,
    figures: [['Distinct', whole(distinct)], ['NULL', whole(rows - present)], ...measured],
    commonest: counts.rows().map(([value, count]) => [shownText(value, counts.columns[0]), Number(count)]),
  };
}
