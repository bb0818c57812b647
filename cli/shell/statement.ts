import { beginsAsQuery } from '../../frontend/sql/syntax/tokens.ts';
import type { Result } from '../../runtime/index.ts';
import { printLines } from '../terminal/output.ts';
import { statusLine } from '../terminal/status-line.ts';
import { counted, fitsTables, printExcerpt, printGrid } from './display.ts';
import { Excerpt } from './excerpt.ts';
import type { ShellSession } from './session.ts';

/** Runs one statement, and prints what came of it. */
export async function runStatement(session: ShellSession, sql: string, signal: AbortSignal): Promise<void> {
  const isPlan = /^EXPLAIN\b/i.test(sql) && session.format === 'table';
  const excerpt = fitsTables(session) && !isPlan ? new Excerpt() : undefined;
  const options = { exact: true, signal };
  const start = performance.now();
  const result = await (excerpt
    ? excerpt.take(session.db.stream(sql, [], options))
    : session.db.query(sql, [], options));
  const milliseconds = performance.now() - start;
  statusLine.clear();

  const { columns, affectedRows } = result;
  if (columns.length === 0) {
    if (session.isInteractive && /^(INSERT|UPDATE|DELETE|MERGE|COPY)\b/i.test(sql))
      session.say(counted(affectedRows, 'row'));
  } else {
    if (beginsAsQuery(sql)) session.lastQuery = sql;
    if (isPlan) await printLines(result.rows().map(String), signal);
    else if (excerpt) await printExcerpt(session, { columns, rows: excerpt.rows() }, excerpt.rowCount);
    else await printGrid(session, { columns, rows: result.rows() }, signal);
  }
  if (session.showsTimes) session.say(timesOf(milliseconds, result));
}

function timesOf(milliseconds: number, { stats }: Result): string {
  const stages = { planning: stats.planMs, compiling: stats.compileMs, executing: stats.executeMs };
  const parts = Object.entries(stages).map(([stage, time]) => `${stage} ${time.toFixed(1)}`);
  return `${milliseconds.toFixed(1)} ms, ${stats.mode} (${parts.join(', ')})`;
}
