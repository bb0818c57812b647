import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { DuckDb } from '../duckdb.ts';
import { Engines } from '../engines.ts';
import { withScratch } from '../scratch.ts';
import { elapsedMs } from '../timing.ts';
import type { DataSet } from './data-sets.ts';
import type { DuckDbWasm } from './duckdb-wasm.ts';

/** What loading a data set cost. Times are in milliseconds. */
export interface Loading {
  readonly title: string;
  readonly threads: number;
  readonly sinter: number;
  readonly duckdb: number;
  readonly wasm?: number;
  readonly tableBytes: number;
  /** The process's peak once Sinter has loaded, which says something only if nothing was loaded before. */
  readonly peakResidentBytes?: number;
}

/** Loads a data set into Sinter, and then into native DuckDB, on equally many threads. */
export async function loadEngines(engines: Engines, dataSet: DataSet, threads: number): Promise<Loading> {
  const { title, workload, folder } = dataSet;
  await engines.exec(`SET threads = ${threads}`);
  const sinter = await elapsedMs(() => workload.load(engines.sinter, folder));
  const peakResidentBytes = process.resourceUsage().maxRSS * 1024;
  const duckdb = await elapsedMs(() => workload.load(engines.duckdb, folder));
  const { tableBytes } = engines.sinter.memoryUsage();
  return { title: `${title}, from ${workload.files}`, threads, sinter, duckdb, tableBytes, peakResidentBytes };
}

/** The same in engines of their own, which are closed afterwards. */
export async function timeLoading(dataSet: DataSet, threads: number): Promise<Loading> {
  const engines = await Engines.load(async () => {});
  try {
    return await loadEngines(engines, dataSet, threads);
  } finally {
    await engines.close();
  }
}

/** DuckDB-Wasm reads Parquet only through a downloaded extension, so it gets such tables from native DuckDB, untimed. */
export async function loadWasm(wasm: DuckDbWasm, native: DuckDb, dataSet: DataSet): Promise<Pick<Loading, 'wasm'>> {
  const { workload, folder } = dataSet;
  if (workload.files === 'text') return { wasm: await elapsedMs(() => workload.load(wasm, folder)) };
  await withScratch(async (scratch) => {
    await native.exec(`EXPORT DATABASE ${quoteText(scratch)} (FORMAT csv)`);
    await wasm.exec(`IMPORT DATABASE ${quoteText(scratch)}`);
  });
  return {};
}
