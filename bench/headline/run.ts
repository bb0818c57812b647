import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { DuckDb } from '../duckdb.ts';
import { Faults } from '../faults.ts';
import { countThreads, MACHINE } from '../report.ts';
import { withScratch } from '../scratch.ts';
import { buildIn, DUCKDB, ownBuild } from './contender.ts';
import { type Method, measure, type TaskTimes } from './measure.ts';
import { record } from './record.ts';
import type { Suite } from './suites.ts';
import { printSpeedUps, printTimes } from './tables.ts';

export interface MethodOptions extends Omit<Method, 'builds'> {
  readonly package?: string;
  readonly times?: boolean;
  readonly record?: string;
}

/** Makes a suite, and writes any files that it needs. */
export type SuiteMaker = (scratch: string) => Suite | Promise<Suite>;

/** Declares the {@link MethodOptions}. */
export function addMethodOptions(command: Command, runs: number): Command {
  return command
    .option('--package <dir>', 'another build of the package, to time side by side')
    .option('--threads <n>', 'of each engine', parseCount, 2)
    .option('--processes <n>', 'new processes in which the first runs are timed', parseCount, 1)
    .option('--runs <n>', 'timed repeats of each statement', parseCount, runs)
    .option('--times', "also print each statement's times")
    .option('--record <dir>', 'keep those times in query-times.md in this folder, and draw speed-up.svg from it');
}

/** Times workloads, given by their titles, and prints the table of speed-ups. */
export async function runWorkloads(workloads: ReadonlyMap<string, SuiteMaker>, options: MethodOptions): Promise<void> {
  const builds = [DUCKDB, ownBuild()];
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
  const method = `${MACHINE}, DuckDB ${DuckDb.version}, ${countThreads(threads)} each, the default mode.
A time is the median of ${processes} for a first run, and of ${runs} for a repeat.`;
  console.log(`${method} A speed-up is a geometric mean over the statements.\n`);
  printSpeedUps(results, builds, 1, 0);
  if (options.package) {
    printSpeedUps(results, builds, 2, 0);
    printSpeedUps(results, builds, 1, 2);
  }
  if (options.times) printTimes(results, builds);
  if (options.record) record(options.record, results, method);
  console.log(faults.verdict("Every answer equals DuckDB's."));
}
