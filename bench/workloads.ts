import type { Schema } from '../cli/tbl-files.ts';
import { SSB_QUERIES } from '../ssb/queries.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import { STAR_QUERIES } from './star-queries.ts';
import { TPCH_QUERIES } from './tpch/queries.ts';
import { timeRefresh } from './tpch/refresh.ts';
import { TPCH_SCHEMA } from './tpch/schema.ts';

/** Tables, and what is timed on them. */
export interface Workload {
  readonly name: string;
  readonly title: string;
  readonly schema: Schema;
  /** Each suite's title, and its queries by name. */
  readonly suites: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** Times statements that change the tables: the median milliseconds of each, by name. */
  readonly timeWrites?: typeof timeRefresh;
}

export const WORKLOADS: readonly Workload[] = [
  {
    name: 'ssb',
    title: 'the Star Schema Benchmark',
    schema: SSB_SCHEMA,
    suites: { 'SSB queries': SSB_QUERIES, 'Other star queries': STAR_QUERIES },
  },
  {
    name: 'tpch',
    title: 'TPC-H',
    schema: TPCH_SCHEMA,
    suites: { 'TPC-H queries': TPCH_QUERIES },
    timeWrites: timeRefresh,
  },
];
