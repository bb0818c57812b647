import { Faults } from '../faults.ts';
import type { Folders } from '../folder-options.ts';
import { MACHINE } from '../report.ts';
import { FLIGHTS, SSB, TPCH } from '../workloads.ts';
import { compareLongRuns } from './long-runs.ts';
import { reportHungriest, reportVariants } from './report.ts';
import { withDatabase } from './trial.ts';
import { PLAIN_INTERMEDIATES, tryVariants } from './variants.ts';

/** Prints what each technique is worth on each workload's main suite, and on long runs. */
export async function runTechniques({ ssb, tpch, flights, runs }: Folders & { runs: number }): Promise<void> {
  console.log(`${MACHINE}. Compiled, on one thread.`);
  console.log(`Times are in ms: medians of ${runs} warm runs, and for a workload their geometric mean.\n`);
  const faults = new Faults();
  for (const [workload, folder] of [
    [SSB, ssb],
    [TPCH, tpch],
    [FLIGHTS, flights],
  ] as const) {
    if (folder === undefined) continue;
    const [[title, queries]] = Object.entries(workload.suites);
    await faults.attempt(title, () =>
      withDatabase(async (db) => {
        await workload.load(db, folder);
        const variants = await tryVariants(db, title, queries, runs, faults);
        reportVariants(title, variants);
        const plain = variants.find(({ name }) => name === PLAIN_INTERMEDIATES);
        if (workload === TPCH && plain) reportHungriest(title, variants[0], plain);
      }),
    );
  }
  await faults.attempt('Long runs', () => withDatabase(compareLongRuns));
  console.log(faults.verdict('Every variant gives the same answers.'));
}
