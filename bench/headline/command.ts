import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { UsageError } from '../../cli/failures.ts';
import { Hits } from '../data-files/hits.ts';
import { SSB, TPCH } from '../workloads/workloads.ts';
import { EVERYDAY_QUERIES } from './everyday-queries.ts';
import { jsonSuite } from './json-suite.ts';
import { nestedSuite } from './nested-suite.ts';
import { addMethodOptions, type MethodOptions, runWorkloads, type SuiteMaker } from './run.ts';
import {
  groupbySuite,
  loadedHitsSuite,
  loadedSuite,
  parquetSuite,
  tasksIn,
  tasksOf,
  tpcdsSuite,
  weblogSuite,
} from './suites.ts';

interface HeadlineOptions extends MethodOptions {
  readonly ssb?: string;
  readonly tpch?: string;
  readonly tpcds?: string;
  readonly tpcdsScripts?: string;
  readonly parquet?: string;
  readonly groupby?: string;
  readonly nested?: number;
  readonly weblog?: string;
  readonly weblogRows: number;
  readonly hits?: string;
  readonly queries?: string;
  readonly json?: number;
}

/** Adds the command that measures what a user gets: the built package, in the default mode, from its first query on. */
export function addHeadlineCommand(program: Command): void {
  const command = program
    .command('headline')
    .description('time first runs and repeats of the built package in the default mode, beside DuckDB')
    .option('--ssb <dir>', 'a folder of SSB, as .tbl or .tbl.gz files')
    .option('--tpch <dir>', 'a folder of TPC-H, likewise')
    .option('--tpcds <dir>', 'a folder of TPC-DS, as .dat or .parquet files')
    .option('--tpcds-scripts <dir>', "a folder with TPC-DS's schema.sql and queries.sql")
    .option('--parquet <dir>', 'a folder of TPC-H, to be written as Parquet files and queried there')
    .option('--groupby <dir>', 'a folder whose generate.sql makes tables, and whose queries.sql are stored as tables')
    .option('--weblog <dir>', 'a folder whose generate.sql makes the table hits, to be written as CSV and loaded')
    .option('--hits <dir>', 'a folder that keeps hits as Parquet, to be loaded and queried; --weblog writes it')
    .option('--queries <file>', "ClickBench's queries, for that table")
    .option('--nested <rows>', 'the size of a synthetic log with structs and lists', parseCount)
    .option('--json <rows>', 'extract from this many lines of a generated log, as VARCHAR and as JSON', parseCount)
    .option('--weblog-rows <n>', 'the rows of that file', parseCount, 1_000_000);
  addMethodOptions(command, 5).action((options: HeadlineOptions) => runWorkloads(workloadsOf(options), options));
}

/** The workloads that have a folder, each with its title and a function that writes any files that it needs. */
function workloadsOf(options: HeadlineOptions) {
  const { ssb, tpch, tpcds, tpcdsScripts, parquet, groupby, nested, json, weblog, weblogRows, hits, queries } = options;
  if (queries && !hits) throw new UsageError('--queries needs --hits');
  if (!tpcds !== !tpcdsScripts) throw new UsageError('--tpcds and --tpcds-scripts go together');
  const workloads = new Map<string, SuiteMaker>();
  if (ssb) workloads.set('SSB', () => loadedSuite(SSB, ssb));
  if (tpch) workloads.set('TPC-H', () => loadedSuite(TPCH, tpch));
  if (tpcds && tpcdsScripts) workloads.set('TPC-DS', () => tpcdsSuite(tpcds, tpcdsScripts));
  if (json) workloads.set('JSON', () => jsonSuite(json));
  if (hits) {
    const file = () => new Hits(hits, weblog).file('parquet');
    if (queries)
      workloads.set("ClickBench's queries, synthetic table", async () =>
        loadedHitsSuite(await file(), await tasksIn(queries)),
      );
    workloads.set('Everyday analysis', async () => loadedHitsSuite(await file(), tasksOf(EVERYDAY_QUERIES)));
  }
  if (parquet) workloads.set('TPC-H on Parquet files', (scratch) => parquetSuite(parquet, scratch));
  if (groupby) workloads.set('Groupings and joins, stored', (scratch) => groupbySuite(groupby, scratch));
  if (weblog) workloads.set('Loading a web log from CSV', (scratch) => weblogSuite(weblog, weblogRows, scratch));
  if (nested) workloads.set('Structs and lists', (scratch) => nestedSuite(nested, scratch));
  if (workloads.size === 0)
    throw new UsageError(
      'give at least one of --ssb, --tpch, --tpcds, --hits, --parquet, --groupby, --nested, --json, --weblog',
    );
  return workloads;
}
