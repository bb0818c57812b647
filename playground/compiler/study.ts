import type { Database } from '../../runtime/index.ts';
import type { TableSummary } from '../data/catalog.ts';
import { messageOf } from '../page/failures.ts';
import type { PageTask } from '../page/tasks.ts';
import type { Outcome } from '../query/running.ts';
import { codeOf } from './listing.ts';
import { clearPipelines, showPipelines } from './pipelines.ts';
import { clearRace, showRace } from './race.ts';
import { compilationMs, executionMs, profile } from './timing.ts';
import { clearCode, showCode } from './wat.ts';

/** Timing a query holds its whole result in memory. */
const MAX_TIMED_ROWS = 1_000_000;

/** Runs a query again, to fill the panels that show what the compiler makes of it. */
export async function showStudy(
  db: Database,
  { statement, result }: Outcome,
  tables: readonly TableSummary[],
  { report, signal }: PageTask,
): Promise<void> {
  if (!statement.isRepeatable) return clearStudy('End the script with a query that only reads, to see how it runs.');
  if (result.rowCount > MAX_TIMED_ROWS) return clearStudy('The result is too large to time. Add a LIMIT.');
  const sql = statement.text;
  let explain = clearPipelines;
  try {
    report('Compiling');
    const pipelines = await profile(db, sql, signal);
    const wat = await db.explain(sql, { format: 'wat' });
    const compileMs = await compilationMs(db, sql);
    signal.throwIfAborted();
    if (pipelines.length === 0) return clearStudy('This query needs no pipeline.');
    showPipelines(pipelines, tables, ({ number }) => showCode(`Pipeline ${number}`, codeOf(wat, number)));
    explain = clearRace;
    report('Timing both engines');
    const compiledMs = await executionMs(db, sql, 'compiled', signal);
    showRace(compiledMs, await executionMs(db, sql, 'interpreted', signal), compileMs);
  } catch (error) {
    if (!signal.aborted) explain(messageOf(error));
  }
}

/** Empties those panels but for a remark. */
export function clearStudy(remark: string): void {
  clearPipelines(remark);
  clearRace('');
  clearCode();
}
