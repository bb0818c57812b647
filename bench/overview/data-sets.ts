import type { Folders } from '../workloads/folder-options.ts';
import { FLIGHTS, SSB, TPCH, type Workload } from '../workloads/workloads.ts';

/** The options of `bench all`. */
export interface OverviewOptions extends Folders {
  readonly ssb10?: string;
  /** In ascending order. */
  readonly threads: readonly number[];
  readonly runs: number;
  readonly wasm: boolean;
  readonly out: string;
}

/** A workload's files, and what is measured on them besides compiled Sinter and native DuckDB. */
export interface DataSet {
  readonly title: string;
  readonly workload: Workload;
  readonly folder: string;
  readonly runs: number;
  readonly wasm: boolean;
  /** What becomes of the interpreter on one thread. */
  readonly interpreter: 'timed' | 'checked' | 'unused';
  /** The suite that is compared with the memory's bandwidth. */
  readonly scanSuite?: string;
}

/** The most runs of anything that takes long, and so varies little. */
export const FEW_RUNS = 3;

/** The data sets that have a folder. The largest comes last, so that its failure would cost no other figure. */
export function dataSetsOf({ ssb, tpch, flights, ssb10, runs, wasm, threads }: OverviewOptions): DataSet[] {
  const usual = { runs, wasm: wasm && threads.includes(1), interpreter: 'checked' } as const;
  const large = { runs: Math.min(runs, FEW_RUNS), wasm: false, interpreter: 'unused' } as const;
  const title = 'SSB, scale 10';
  const candidates = [
    { ...usual, title: 'SSB', workload: SSB, folder: ssb, interpreter: 'timed' as const, scanSuite: 'SSB' },
    { ...usual, title: 'TPC-H', workload: TPCH, folder: tpch },
    { ...usual, title: 'Flights', workload: FLIGHTS, folder: flights },
    { ...large, title, workload: { ...SSB, suites: { [title]: SSB.suites.SSB } }, folder: ssb10, scanSuite: title },
  ];
  return candidates.flatMap(({ folder, ...rest }) => (folder === undefined ? [] : [{ ...rest, folder }]));
}
