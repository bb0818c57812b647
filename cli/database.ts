import { Database } from '../runtime/index.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import { loadTblFiles } from './tbl-files.ts';

/** The options that every command with a database takes. */
export interface DatabaseOptions {
  readonly ssb?: number;
  readonly ssbData?: string;
  readonly threads?: number;
  readonly memoryLimit?: number;
}

/** Opens the database that the options describe, for as long as `use` runs. */
export async function withDatabase<T>(options: DatabaseOptions, use: (db: Database) => Promise<T>): Promise<T> {
  const { ssb, ssbData, threads, memoryLimit } = options;
  const db = await Database.open(undefined, { threads, memoryLimit });
  const load = (folder: string) => loadTblFiles(db, SSB_SCHEMA, folder);
  try {
    if (ssbData !== undefined) await load(ssbData);
    if (ssb !== undefined) await (await import('./ssb-files.ts')).withSsbFiles(ssb, load);
    return await use(db);
  } finally {
    await db.close();
  }
}
