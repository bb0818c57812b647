import { loadTblFiles } from '../../cli/tbl-files.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { FLIGHTS_QUERIES, flightsTable } from './flights.ts';
import { STAR_QUERIES } from './star-queries.ts';
import { TPCH_QUERIES } from './tpch/queries.ts';
import { timeRefresh } from './tpch/refresh.ts';
import { TPCH_SCHEMA } from './tpch/schema.ts';

/** SQL by name. */
export type Queries = Readonly<Record<string, string>>;

/** Tables, and what is timed on them. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  readonly files: 'text' | 'Parquet';
  /** Creates the tables, and fills them from the files in a folder. */
  load(db: { exec(script: string): Promise<unknown> }, folder: string): Promise<unknown>;
  /** Each suite's title, and its queries by name. */
  readonly suites: Readonly<Record<string, Queries>>;
  /** Times statements that change the tables: the median milliseconds of each, by name. */
  readonly timeWrites?: typeof timeRefresh;
}

export const SSB: Workload = {
  name: 'ssb',
  title: 'the Star Schema Benchmark',
  files: 'text',
  load: (db, folder) => loadTblFiles(db, SSB_SCHEMA, folder),
  suites: { SSB: SSB_QUERIES, 'Other star queries': STAR_QUERIES },
};

export const TPCH: Workload = {
  name: 'tpch',
  title: 'TPC-H',
  files: 'text',
  load: (db, folder) => loadTblFiles(db, TPCH_SCHEMA, folder),
  suites: { 'TPC-H': TPCH_QUERIES },
  timeWrites: timeRefresh,
};

export const FLIGHTS: Workload = {
  name: 'flights',
  title: 'queries on real flights',
  files: 'Parquet',
  load: (db, folder) => db.exec(flightsTable(folder)),
  suites: { Flights: FLIGHTS_QUERIES },
};

export const WORKLOADS: readonly Workload[] = [SSB, TPCH, FLIGHTS];
