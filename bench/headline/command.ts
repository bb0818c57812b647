import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { UsageError } from '../../cli/failures.ts';
import { DuckDb } from '../duckdb.ts';
import { Faults } from '../faults.ts';
import { countThreads } from '../overview/suite.ts';
import { MACHINE } from '../report.ts';
import { withScratch } from '../scratch.ts';
import { SSB, TPCH } from '../workloads.ts';
import { buildIn, DUCKDB } from './contender.ts';
import { type Method, measure, type TaskTimes } from './measure.ts';
import { groupbySuite, loadedSuite, parquetSuite, type Suite, tpcdsSuite, weblogSuite } from './suites.ts';
import { printSpeedUps, printTimes } from './tables.ts';

interface HeadlineOptions extends Omit<Method, 'builds'> {
  readonly ssb?: string;
  readonly tpch?: string;
  readonly tpcds?: string;
  readonly tpcdsScripts?: string;
  readonly parquet?: string;
  readonly groupby?: string;
  readonly weblog?: string;
  readonly weblogRows: number;
  readonly package?: string;
  readonly times?: boolean;
}

/** Adds the command that measures what a user gets: the built package, in the default mode, from its first query on. */
export function addHeadlineCommand(program: Command): void {
  program
    .command('headline')
    .description('time first runs and repeats of the built package in the default mode, beside DuckDB')
    .option('--ssb <dir>', 'a folder of SSB, as .tbl or .tbl.gz files')
    .option('--tpch <dir>', 'a folder of TPC-H, likewise')
    .option('--tpcds <dir>', 'a folder of TPC-DS, as .dat or .parquet files')
    .option('--tpcds-scripts <dir>', "a folder with TPC-DS's schema.sql and queries.sql")
    .option('--parquet <dir>', 'a folder of TPC-H, to be written as Parquet files and queried there')
    .option('--groupby <dir>', 'a folder whose generate.sql makes tables, and whose queries.sql are stored as tables')
    .option('--weblog <dir>', 'a folder whose generate.sql makes the table hits, to be written as CSV and loaded')
    .option('--weblog-rows <n>', 'the rows of that file', parseCount, 1_000_000)
    .option('--package <dir>', 'another build of the package, to time side by side')
    .option('--threads <n>', 'of each engine', parseCount, 2)
    .option('--processes <n>', 'new processes in which the first runs are timed', parseCount, 1)
    .option('--runs <n>', 'timed repeats of each statement', parseCount, 5)
    .option('--times', "also print each statement's times")
    .action(runHeadline);
}

/** The workloads that have a folder, each with its title and a function that writes any files that it needs. */
function workloadsOf({ ssb, tpch, tpcds, tpcdsScripts, parquet, groupby, weblog, weblogRows }: HeadlineOptions) {
  if (!tpcds !== !tpcdsScripts) throw new UsageError('--tpcds and --tpcds-scripts go together');
  const workloads = new Map<string, (scratch: string) => Suite | Promise<Suite>>();
  if (ssb) workloads.set('SSB', () => loadedSuite(SSB, ssb));
  if (tpch) workloads.set('TPC-H', () => loadedSuite(TPCH, tpch));
  if (tpcds && tpcdsScripts) workloads.set('TPC-DS', () => tpcdsSuite(tpcds, tpcdsScripts));
  if (parquet) workloads.set('TPC-H on Parquet files', (scratch) => parquetSuite(parquet, scratch));
  if (groupby) workloads.set('Groupings and joins, stored', (scratch) => groupbySuite(groupby, scratch));
  if (weblog) workloads.set('Loading a web log from CSV', (scratch) => weblogSuite(weblog, weblogRows, scratch));
  if (workloads.size === 0)
    throw new UsageError('give at least one of --ssb, --tpch, --tpcds, --parquet, --groupby, --weblog');
  return workloads;
}

async function runHeadline(options: HeadlineOptions): Promise<void> {
  const workloads = workloadsOf(options);
  // This file runs from dist/bench/headline.
  const builds = [DUCKDB, buildIn(fileURLToPath(import.meta.resolve('../../..')), 'Sinter')];
  if (options.package) builds.push(buildIn(options.package, 'the other build'));
  const faults = new Faults();
  const results = new Map<string, TaskTimes[]>();
  for (const [title, prepare] of workloads) {
    await faults.attempt(title, () =>
      withScratch(async (scratch) => {
        const times = await measure(title, await prepare(scratch), { ...options, builds }, faults);
        if (times.length > 0) results.set(title, times);
      }),
    );
  }
  const { threads, processes, runs } = options;
  console.log(`${MACHINE}, DuckDB ${DuckDb.version}, ${countThreads(threads)} each, the default mode.`);
  console.log(
    `Geometric means over the statements, of the median of ${processes} first runs and of ${runs} repeats.\n`,
  );
  printSpeedUps(results, builds, 1, 0);
  if (options.package) {
    printSpeedUps(results, builds, 2, 0);
    printSpeedUps(results, builds, 1, 2);
  }
  if (options.times) printTimes(results, builds);
  console.log(faults.verdict("Every answer equals DuckDB's."));
}
