import { onlyReads, tokensOf } from '../frontend/sql/syntax/tokens.ts';
import { type Database, SinterError } from '../runtime/index.ts';
import { type Measurement, measureQuery } from '../ssb/harness.ts';

const DESCRIBING_WORD = /^(?:SHOW|DESC|DESCRIBE|EXPLAIN)$/i;

/** Times a user's statement. That runs it many times, so one that writes is refused before its first run. */
export async function timeStatement(
  db: Database,
  sql: string,
  runs: number,
  signal?: AbortSignal,
): Promise<Measurement> {
  const [first] = tokensOf(sql);
  if (onlyReads(sql) || DESCRIBING_WORD.test(first?.text ?? '')) return measureQuery(db, sql, runs, signal);
  // A syntax error says more.
  await db.prepare(sql);
  throw new SinterError('INVALID_ARGUMENT', 'only a query that changes nothing can be benchmarked');
}
