import { Engines } from '../engines.ts';
import { countThreads, figure } from '../report.ts';
import { writesTable } from '../warm/report.ts';
import type { Queries } from '../workloads/workloads.ts';
import { bandwidthTable, measureBandwidth } from './bandwidth.ts';
import { type DataSet, dataSetsOf, FEW_RUNS, type OverviewOptions } from './data-sets.ts';
import { DuckDbWasm } from './duckdb-wasm.ts';
import { loadEngines, loadWasm, timeLoading } from './load.ts';
import { Results } from './results.ts';
import { type Contest, type Pass, timeSuite } from './suite.ts';

/** Loads the compiler and starts the workers, so that a first run pays only for its own query. */
const WARM_UP = `
  CREATE TABLE warm_up AS SELECT i, i % 100 AS j FROM generate_series(1, 1000000) AS numbers(i);
  SELECT a.j, sum(b.j) FROM warm_up AS a JOIN warm_up AS b ON a.i = b.i WHERE b.j < 50 GROUP BY 1 ORDER BY 2;
  DROP TABLE warm_up`;

/** Measures each data set in turn. The files are written after each, so a run that is cut short leaves them. */
export async function runOverview(options: OverviewOptions): Promise<void> {
  const results = new Results(options);
  await results.write();
  for (const dataSet of dataSetsOf(options)) {
    await results.faults.attempt(dataSet.title, () => measureDataSet(dataSet, options.threads, results));
    await results.write();
  }
  console.log(`${results.summary()}\n\nThe tables and the chart are in ${options.out}.`);
}

async function measureDataSet(dataSet: DataSet, threads: readonly number[], results: Results): Promise<void> {
  const { faults } = results;
  for (const count of threads.slice(0, -1)) results.addLoading(await timeLoading(dataSet, count));
  const engines = await Engines.load(async () => {});
  let wasm: DuckDbWasm | undefined;
  try {
    const loading = await loadEngines(engines, dataSet, Math.max(...threads));
    const loaded = await faults.attempt(`${dataSet.title}, DuckDB-Wasm`, async () => {
      if (!dataSet.wasm) return undefined;
      wasm = await DuckDbWasm.open();
      results.wasmVersion = wasm.version;
      return loadWasm(wasm, engines.duckdb, dataSet);
    });
    results.addLoading({ ...loading, ...loaded });
    await engines.sinter.exec(WARM_UP, { mode: 'compiled' });
    const contest = { dataSet, engines, wasm: loaded && wasm, faults };
    await timeSuites(contest, threads, results);
    await timeWrites(contest, threads[0], results);
  } finally {
    await wasm?.close();
    await engines.close();
  }
}

async function timeSuites(contest: Contest, threads: readonly number[], results: Results): Promise<void> {
  const { workload, scanSuite } = contest.dataSet;
  const timed: { title: string; queries: Queries; passes: Pass[] }[] = [];
  // The main suite goes last, so that its first runs are those of a warm process.
  for (const [title, queries] of Object.entries(workload.suites).toReversed())
    timed.unshift({ title, queries, passes: await timeSuite(contest, title, queries, threads) });
  for (const { title, queries, passes } of timed) {
    results.addSuite(passes);
    const single = passes.find((pass) => pass.threads === 1);
    if (title !== scanSuite || !single) continue;
    const bandwidth = await measureBandwidth();
    results.addSection(
      `${title}: the memory limit`,
      `One thread reads ${figure(bandwidth / 1e6)} GB/s. A multiple can be under 1, because a query skips the parts ` +
        'of a column in which no row is left, and small tables stay in the cache.',
      await bandwidthTable(contest.engines.sinter, queries, single, bandwidth),
    );
  }
}

async function timeWrites({ dataSet, engines }: Contest, threads: number, results: Results): Promise<void> {
  const { title, workload, runs } = dataSet;
  await engines.exec(`SET threads = ${threads}`);
  const writes = await workload.timeWrites?.(engines, { runs: Math.min(runs, FEW_RUNS), modes: ['compiled'] });
  if (writes) results.addSection(`${title}: writes, on ${countThreads(threads)}`, writesTable(writes));
}
