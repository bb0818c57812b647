import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { DuckDb } from '../duckdb.ts';
import { Faults } from '../faults.ts';
import { countThreads } from '../overview/suite.ts';
import { MACHINE } from '../report.ts';
import { withScratch } from '../scratch.ts';
import { buildIn, DUCKDB, ownBuild } from './contender.ts';
import { type Method, measure, type TaskTimes } from './measure.ts';
import type { Suite } from './suites.ts';
import { printSpeedUps, printTimes } from './tables.ts';

export interface MethodOptions extends Omit<Method, 'builds'> {
  readonly package?: string;
  readonly times?: boolean;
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
    .option('--times', "also print each statement's times");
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
