import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Mode } from '../../runtime/index.ts';
import { pointingAtFaults } from '../caret.ts';
import { type DatabaseOptions, withDatabase } from '../database.ts';
import { messageOf, UsageError } from '../failures.ts';
import { fileReports } from '../file-reports.ts';
import { type Format, formatGrid } from '../formats/formats.ts';
import { escapeFormulas } from '../formats/formulas.ts';
import { print, printLines } from '../output.ts';

interface QueryOptions extends DatabaseOptions {
  readonly file?: string;
  readonly mode: Mode;
  readonly format: Format;
  readonly escapeFormulas?: boolean;
}

/** `sinter query`: prints each statement's rows as it finishes, and stops at the first that fails. */
export async function query(sql: string | undefined, options: QueryOptions): Promise<void> {
  const { file, mode, format } = options;
  if (sql !== undefined && file !== undefined) throw new UsageError('give either SQL or --file, not both');
  const script = sql ?? (await readScript(file));
  const gap = format === 'json' || format === 'ndjson' ? '' : '\n';
  await withDatabase(options, (db) =>
    pointingAtFaults(script, async () => {
      let printed = 0;
      for await (const result of db.script(script, { mode, exact: true })) {
        fileReports.clear();
        if (result.columns.length === 0) continue;
        if (printed++ > 0) await print(gap);
        const grid = { columns: result.columns, rows: result.rows() };
        await printLines(await formatGrid(options.escapeFormulas ? escapeFormulas(grid) : grid, format));
      }
    }),
  );
}

async function readScript(file: string | undefined): Promise<string> {
  if (file === undefined && process.stdin.isTTY) {
    throw new UsageError('give the SQL as an argument, with --file, or on standard input');
  }
  try {
    const bytes = await (file === undefined ? buffer(process.stdin) : readFile(file));
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch (error) {
    throw new UsageError(`cannot read ${file ?? 'standard input'}: ${messageOf(error)}`);
  }
}
