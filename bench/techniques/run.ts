import { Faults } from '../faults.ts';
import { MACHINE } from '../report.ts';
import type { Folders } from '../workloads/folder-options.ts';
import { FLIGHTS, SSB, TPCH, type Workload } from '../workloads/workloads.ts';
import { compareLongRuns } from './long-runs.ts';
import { comparePartialRuns } from './partial-runs.ts';
import { reportHungriest, reportVariants } from './report.ts';
import { withDatabase } from './trial.ts';
import { PLAIN_INTERMEDIATES, tryVariants } from './variants.ts';
import { compareWrites } from './writes.ts';

/** The parts of the benchmark that can be run alone. */
export const PARTS = ['joins', 'writes'] as const;

interface TechniqueOptions extends Folders {
  readonly runs: number;
  readonly only?: (typeof PARTS)[number];
}

/** Prints what each technique is worth on each workload's main suite, what compression costs writes, and runs. */
export async function runTechniques({ ssb, tpch, flights, runs, only }: TechniqueOptions): Promise<void> {
  console.log(`${MACHINE}. Queries are compiled, on one thread.`);
  console.log(`Times are in ms: medians of ${runs} warm runs, and for a workload their geometric mean.\n`);
  const faults = new Faults();
  const compareQueries = (workload: Workload, folder: string) =>
    withDatabase(async (db) => {
      const [[title, queries]] = Object.entries(workload.suites);
      await workload.load(db, folder);
      const variants = await tryVariants(db, { title, queries, runs, faults, joinsOnly: only === 'joins' });
      reportVariants(title, variants);
      const plain = variants.find(({ name }) => name === PLAIN_INTERMEDIATES);
      if (workload === TPCH && plain) reportHungriest(title, variants[0], plain);
    });
  for (const [workload, folder] of [
    [SSB, ssb],
    [TPCH, tpch],
    [FLIGHTS, flights],
  ] as const) {
    if (folder === undefined) continue;
    const [title] = Object.keys(workload.suites);
    if (only !== 'writes') await faults.attempt(title, () => compareQueries(workload, folder));
    // A table that is made from a Parquet file has its rows before it can be given a format.
    if (only !== 'joins' && workload.files === 'text')
      await faults.attempt(`${title}, writes`, () => compareWrites(title, workload, folder));
  }
  if (!only) await faults.attempt('Runs', compareRuns);
  console.log(faults.verdict('Every variant gives the same answers.'));
}

/** Prints what run execution is worth on generated tables. */
export async function compareRuns(): Promise<void> {
  await withDatabase(compareLongRuns);
  await withDatabase(comparePartialRuns);
}
