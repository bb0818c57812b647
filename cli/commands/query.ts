import type { Database } from '../../runtime/index.ts';
import { type DatabaseOptions, withDatabase } from '../database.ts';
import { UsageError } from '../failures.ts';
import { formatGrid, type OutputFormat } from '../formats/formats.ts';
import { escapeFormulas } from '../formats/formulas.ts';
import { readScript } from '../script-file.ts';
import { pointingAtFaults } from '../terminal/caret.ts';
import { untilInterrupted } from '../terminal/interrupt.ts';
import { print, printLines } from '../terminal/output.ts';
import { statusLine } from '../terminal/status-line.ts';

interface QueryCommandOptions extends DatabaseOptions {
  readonly file?: string;
  readonly format: OutputFormat;
  readonly escapeFormulas?: boolean;
}

/** `sinter query`: prints each statement's rows as it finishes, and stops at the first that fails. */
export async function query(sql: string | undefined, options: QueryCommandOptions): Promise<void> {
  const { file } = options;
  if (sql !== undefined && file !== undefined) throw new UsageError('give either SQL or --file, not both');
  if (sql === undefined && file === undefined && process.stdin.isTTY) {
    throw new UsageError('give the SQL as an argument, with --file, or on standard input');
  }
  const script = sql ?? (await readScript(file));
  await withDatabase(options, (db) =>
    untilInterrupted((signal) => pointingAtFaults(script, () => printResults(db, script, options, signal))),
  );
}

async function printResults(
  db: Database,
  script: string,
  options: QueryCommandOptions,
  signal: AbortSignal,
): Promise<void> {
  const { format } = options;
  const gap = format === 'json' || format === 'ndjson' ? '' : '\n';
  let printed = 0;
  for await (const result of db.script(script, { exact: true, signal })) {
    statusLine.clear();
    if (result.columns.length === 0) continue;
    if (printed++ > 0) await print(gap);
    const grid = { columns: result.columns, rows: result.rows() };
    await printLines(await formatGrid(options.escapeFormulas ? escapeFormulas(grid) : grid, format), signal);
  }
}
