import { Database, type Mode, type SparkOptions } from '../runtime/index.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import { UsageError } from './failures.ts';
import { startParser } from './parser-start.ts';
import { loadTblFiles } from './tbl-files.ts';
import { statusLine } from './terminal/status-line.ts';

/** The options that every command with a database takes. */
export interface DatabaseOptions {
  readonly db?: string;
  readonly readOnly?: boolean;
  readonly mode?: Mode;
  readonly ssb?: number;
  readonly ssbData?: string;
  readonly functions?: readonly string[];
  readonly threads?: number;
  readonly memoryLimit?: number;
  readonly spark?: string;
  readonly sparkConf?: Readonly<Record<string, string>>;
}

function sparkOf({ spark: master, sparkConf: conf }: DatabaseOptions): SparkOptions | undefined {
  if (master === undefined && conf) throw new UsageError('--spark-conf needs --spark');
  const onStage: SparkOptions['onStage'] = ({ stage, stages, tasksDone, tasks }) =>
    statusLine.show(`Stage ${stage} of ${stages}: ${tasksDone} of ${tasks} tasks`);
  return master === undefined ? undefined : { master, conf, onStage };
}

/** Opens the database that the options describe. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const { ssb, ssbData, threads, memoryLimit, readOnly, mode } = options;
  const { onNotice, onProgress, onQueryProgress } = statusLine;
  const db = await Database.open(options.db, {
    threads,
    memoryLimit,
    readOnly,
    mode,
    networkAccess: true,
    spark: sparkOf(options),
    onNotice,
    onProgress,
    onQueryProgress,
  });
  const load = async (folder: string) => {
    await db.exec('BEGIN');
    await loadTblFiles(db, SSB_SCHEMA, folder);
    await db.exec('COMMIT');
  };
  try {
    await startParser(db);
    for (const path of options.functions ?? []) await db.loadFunctions(path);
    if (ssbData !== undefined) await load(ssbData);
    if (ssb !== undefined) await (await import('./ssb-files.ts')).withSsbFiles(ssb, load);
    return db;
  } catch (error) {
    statusLine.clear();
    await db.close();
    throw error;
  }
}

export async function closeDatabase(db: Database): Promise<void> {
  statusLine.clear();
  if (db.inTransaction) process.stderr.write('The transaction was not committed, and has been rolled back.\n');
  await db.close();
}

/** Keeps the database that the options describe open for as long as `use` runs. */
export async function withDatabase<T>(options: DatabaseOptions, use: (db: Database) => Promise<T>): Promise<T> {
  const db = await openDatabase(options);
  try {
    return await use(db);
  } finally {
    await closeDatabase(db);
  }
}

/** The options for a command that only looks: it neither creates nor locks a file, unless it has tables to add. */
export function forLooking(options: DatabaseOptions): DatabaseOptions {
  const { db, ssb, ssbData } = options;
  return db !== undefined && ssb === undefined && ssbData === undefined ? { ...options, readOnly: true } : options;
}
