import { quoteName, quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { Database, QueryOptions } from '../../runtime/index.ts';
import { generateSsb } from '../../ssb/generate.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { showNotice } from '../page/messages.ts';
import type { PageTask } from '../page/tasks.ts';

const listening = (task: PageTask, name: string): QueryOptions => ({
  signal: task.signal,
  onNotice: showNotice,
  onProgress: ({ bytesRead, totalBytes }) => task.report(`Compressing ${name}`, bytesRead / totalBytes),
});

/** A table that was loaded now would be lost with the transaction. */
function refuseTransaction(db: Database): void {
  if (db.inTransaction) throw new Error('a transaction is open: commit it or roll it back, and try again');
}

/** Loads a registered file or a URL into a new table, which is named after the file. Returns that name. */
export async function loadTable(db: Database, path: string, fileName: string, task: PageTask): Promise<string> {
  refuseTransaction(db);
  task.report(`Opening ${fileName}`);
  const listed = await db.query('SELECT lower(table_name) AS name FROM information_schema.tables');
  const taken = new Set(listed.column('name'));
  const [base] = fileName.toLowerCase().split('.');
  const stem = base.replace(/[^\p{L}\p{N}]+/gu, '_') || 'data';
  let table = stem;
  for (let suffix = 2; taken.has(table); suffix++) table = `${stem}_${suffix}`;
  await db.exec(`CREATE TABLE ${quoteName(table)} AS SELECT * FROM ${quoteText(path)}`, listening(task, fileName));
  return table;
}

/** Creates or replaces the tables of the Star Schema Benchmark: all of them, or none. */
export async function loadSsb(db: Database, scale: number, task: PageTask): Promise<void> {
  refuseTransaction(db);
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
      const path = `generated-${table}.tbl`;
      await db.registerFile(path, new Blob(parts.splice(0)));
      await db
        .exec(`COPY ${table} FROM '${path}' (DELIMITER '|')`, listening(task, table))
        .finally(() => db.unregisterFile(path));
    }
    await db.exec('COMMIT');
  } finally {
    if (db.inTransaction) await db.exec('ROLLBACK');
  }
}
