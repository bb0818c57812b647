import { quoteName, quoteText } from '../frontend/sql/syntax/spelling.ts';
import type { Database, QueryOptions } from '../runtime/index.ts';
import { generateSsb } from '../ssb/generate.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import type { PageTask } from './tasks.ts';

/** Lends SQL a file for one script, in which `path` gives it as a literal. */
async function withFile(db: Database, file: File, task: PageTask, script: (path: string) => string): Promise<string[]> {
  const notices: string[] = [];
  const options: QueryOptions = {
    signal: task.signal,
    onNotice: (notice) => notices.push(notice),
    onProgress: ({ bytesRead, totalBytes }) => task.report(`Compressing ${file.name}`, bytesRead / totalBytes),
  };
  await db.registerFile(file.name, file);
  try {
    await db.exec(script(quoteText(file.name)), options);
    return notices;
  } finally {
    await db.unregisterFile(file.name);
  }
}

/** Loads a file into a new table, which is named after it. */
export async function loadFile(
  db: Database,
  file: File,
  task: PageTask,
): Promise<{ table: string; notices: string[] }> {
  const listed = await db.query('SELECT lower(table_name) AS name FROM information_schema.tables');
  const taken = new Set(listed.column('name'));
  const [base] = file.name.toLowerCase().split('.');
  const stem = base.replace(/[^\p{L}\p{N}]+/gu, '_') || 'data';
  let table = stem;
  for (let suffix = 2; taken.has(table); suffix++) table = `${stem}_${suffix}`;
  const notices = await withFile(db, file, task, (path) => `CREATE TABLE ${quoteName(table)} AS SELECT * FROM ${path}`);
  return { table, notices };
}

/** Creates or replaces the tables of the Star Schema Benchmark: all of them, or none. */
export async function loadSsb(db: Database, scale: number, task: PageTask): Promise<void> {
  await db.exec('BEGIN');
  try {
    for (const [table, chunks] of generateSsb(scale)) {
      const parts: Uint8Array<ArrayBuffer>[] = [];
      for (const { bytes, progress } of chunks) {
        parts.push(new Uint8Array(bytes));
        task.report(`Generating ${table}`, progress);
        await new Promise((resolve) => setTimeout(resolve));
        task.signal.throwIfAborted();
      }
      await db.exec(`DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (${SSB_SCHEMA[table]})`);
      const file = new File(parts.splice(0), `${table}.tbl`);
      await withFile(db, file, task, (path) => `COPY ${table} FROM ${path} (DELIMITER '|')`);
    }
    await db.exec('COMMIT');
  } finally {
    if (db.inTransaction) await db.exec('ROLLBACK');
  }
}
