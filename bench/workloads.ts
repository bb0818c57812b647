import { loadTblFiles } from '../cli/tbl-files.ts';
import { SSB_QUERIES } from '../ssb/queries.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import { FLIGHTS_QUERIES, flightsTable } from './flights.ts';
import { STAR_QUERIES } from './star-queries.ts';
import { TPCH_QUERIES } from './tpch/queries.ts';
import { timeRefresh } from './tpch/refresh.ts';
import { TPCH_SCHEMA } from './tpch/schema.ts';

/** Tables, and what is timed on them. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  /** Creates the tables, and fills them from the files in a folder. */
  load(db: { exec(script: string): Promise<unknown> }, folder: string): Promise<unknown>;
  /** Each suite's title, and its queries by name. */
  readonly suites: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** Times statements that change the tables: the median milliseconds of each, by name. */
  readonly timeWrites?: typeof timeRefresh;
}

export const WORKLOADS: readonly Workload[] = [
  {
    name: 'ssb',
    title: 'the Star Schema Benchmark',
    load: (db, folder) => loadTblFiles(db, SSB_SCHEMA, folder),
    suites: { 'SSB queries': SSB_QUERIES, 'Other star queries': STAR_QUERIES },
  },
  {
    name: 'tpch',
    title: 'TPC-H',
    load: (db, folder) => loadTblFiles(db, TPCH_SCHEMA, folder),
    suites: { 'TPC-H queries': TPCH_QUERIES },
    timeWrites: timeRefresh,
  },
  {
    name: 'flights',
    title: 'queries on real flights',
    load: (db, folder) => db.exec(flightsTable(folder)),
    suites: { 'Flights queries': FLIGHTS_QUERIES },
  },
];
