import type * as DuckDb from '@duckdb/duckdb-wasm';
import type { Page } from 'playwright-core';

declare global {
  /** In a page that was built from {@link DUCKDB_SCRIPT}. */
  var startDuckDb: () => Promise<DuckDb.AsyncDuckDB>;
  var duckdb: DuckDb.AsyncDuckDBConnection;
}

/** Starts the build with WebAssembly exceptions and one thread, which DuckDB-Wasm itself would select. */
export const DUCKDB_SCRIPT = `
  import { AsyncDuckDB, VoidLogger } from '@duckdb/duckdb-wasm';
  import moduleUrl from '@duckdb/duckdb-wasm/dist/duckdb-eh.wasm?url';
  import workerUrl from '@duckdb/duckdb-wasm/dist/duckdb-browser-eh.worker.js?url';
  globalThis.startDuckDb = async () => {
    const instance = new AsyncDuckDB(new VoidLogger(), new Worker(workerUrl));
    await instance.instantiate(moduleUrl);
    return instance;
  };`;

/** Connects to DuckDB-Wasm, and gives it the files of the page's input by their paths. Returns its version. */
export function connectWithFiles(page: Page, paths: readonly string[]): Promise<string> {
  const fileReader: DuckDb.DuckDBDataProtocol.BROWSER_FILEREADER = 2;
  return page.evaluate(
    async ({ paths, fileReader }) => {
      const instance = await startDuckDb();
      for (const [at, file] of [...(document.querySelector('input')?.files ?? [])].entries()) {
        await instance.registerFileHandle(paths[at], file, fileReader, true);
      }
      globalThis.duckdb = await instance.connect();
      return instance.getVersion();
    },
    { paths, fileReader },
  );
}
